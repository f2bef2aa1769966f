#pragma once

#include "solution.h"

#include "support/reference/closed_form.h"
#include "support/reference/compare.h"
#include "support/reference/mesh.h"
#include "support/standard_scenes.h"

namespace dealii_raycast::testing
{
using reference::ClosedForm;
using reference::Scene;

bool is_root();
unsigned int world_size();

/// Runs @p work on a communicator of the first @p n_ranks ranks. The others sleep until it ends.
void on_first_ranks(unsigned int n_ranks, const std::function<void(MPI_Comm)> &work);

/// Renders each scene at the default tolerance and at 1e-4, and expects every pixel to be that
/// close to the exact one, and a twentieth of the pixels to show something. Collective.
void expect_exact(const Problem &problem, const reference::Solid &exact,
                  const std::vector<Scene> &scenes);

/// The same against the reference renderer's own picture of the mesh. The scenes must warp alike.
void expect_like_reference(const Problem &problem, const std::vector<Scene> &scenes);

/// The problem's cells, warped as the scene says.
reference::Mesh reference_mesh(std::vector<reference::Cell> cells, const Problem &problem,
                               const Scene &scene);

/// If the environment sets RAYCAST_PICTURES, writes the picture, the exact one and their magnified
/// difference, side by side, to that name with ".ppm".
void save_pictures(const std::string &name, const reference::Picture &picture,
                   const reference::Solid &exact, const Scene &scene);

/// The scene after x -> scale x + offset.
Scene moved(Scene scene, double scale, const Vec &offset);

Scene volume_scene(const reference::Camera &camera = standard_camera,
                   const std::vector<reference::Knot> &knots = smooth_knots);
Scene surface_scene(std::vector<reference::Surface> surfaces,
                    const reference::Camera &camera = standard_camera);

/// @name Meshes, with the cubic field unless said otherwise. Straight ones hold it exactly.
/// @{
Problem cube();

/// The cube in 27 trees of all orientations, whose inner vertices have moved, with hanging nodes.
Problem distorted_cube();

/// The cube, with curved cells inside it, and hanging faces that leave gaps unless they are fitted.
Problem bent_cube();

/// Of degree six, so that domain and field differ from their closed forms by far less than 1e-4.
Problem fine_shell();

/// A quadratic shell with hanging nodes, and the waves field.
Problem adaptive_shell();
/// @}
} // namespace dealii_raycast::testing
