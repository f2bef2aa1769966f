#pragma once

#include <dealii_raycast/color.h>
#include <dealii_raycast/optical_medium.h>
#include <dealii_raycast/transfer_function.h>

#include <deal.II/base/point.h>
#include <deal.II/base/tensor.h>
#include <deal.II/base/types.h>

#include <optional>
#include <string>
#include <vector>

/// @file
/// What a RenderView draws. Nothing here communicates, and all is checked when it is rendered.
///
/// A scalar field is named as "p". For a vector field, "velocity" is its magnitude and
/// "velocity[0]" a component.

namespace dealii_raycast
{
/// A medium that emits and absorbs light. Several in one view mix physically. On a two-dimensional
/// mesh, a volume of a field is drawn as a Surface, and so it is on a one-dimensional one.
struct Volume
{
  /// An empty name stands for the first field.
  explicit Volume(std::string field = "", TransferFunction transfer_function = {});
  explicit Volume(OpticalMedium medium);

  std::string field;
  TransferFunction transfer_function;

  /// Replaces the field and the transfer function.
  std::optional<OpticalMedium> medium;

  /// Shade by the field's gradient.
  bool lit = false;
};

/// The edges of the cells, or on a cut the traces of their faces.
struct MeshLines
{
  Color color{0, 0, 0};
  double width = 1; ///< In pixels.
};

/// Lines on a surface along which a field is constant.
struct ContourLines
{
  /// If it is empty, the field that colours the surface.
  std::string field = {};

  /// If there are none, `n_values` of them divide the field's range evenly.
  std::vector<double> values = {};
  unsigned int n_values = 9;

  Color color{0, 0, 0};
  double width = 1; ///< In pixels.
};

/// What all surface layers have in common.
struct SurfaceStyle
{
  /// The field that colours the surface. If the name is empty, `color` is used.
  std::string color_field;
  TransferFunction transfer_function;
  Color color{0.8, 0.8, 0.8};

  /// From 0 to 1, at normal incidence. At the angle phi to the normal, the share
  /// (1 - opacity)^(1 / cos phi) of the light passes.
  double opacity = 1;

  /// Unless it is set, slices and flat two-dimensional meshes show their true colours, and all
  /// other surfaces are lit.
  std::optional<bool> lit;

  std::optional<MeshLines> mesh_lines;
  std::optional<ContourLines> contour_lines;

  /// Replaces the colour and the opacity.
  std::optional<SurfaceMaterial> material;
};

/// The cells of a two-dimensional mesh, in the plane or in space. Those of a one-dimensional mesh
/// are tubes, and RaycastOut<1> draws the graph of the field.
struct Surface : SurfaceStyle
{
  explicit Surface(std::string color_field = "", TransferFunction transfer_function = {});
};

/// The boundary of a three-dimensional mesh.
struct BoundarySurface : SurfaceStyle
{
  explicit BoundarySurface(std::string color_field = "", TransferFunction transfer_function = {});

  /// If there are none, the whole boundary is drawn.
  std::vector<dealii::types::boundary_id> boundary_ids;
};

/// Where the view's clips cut through a three-dimensional mesh. In a view without this layer, cuts
/// look like its first BoundarySurface, if it has one.
struct CutFace : SurfaceStyle
{
  explicit CutFace(std::string color_field = "", TransferFunction transfer_function = {});
};

/// A plane through a three-dimensional mesh.
struct Slice : SurfaceStyle
{
  Slice(std::string color_field, const dealii::Point<3> &point, const dealii::Tensor<1, 3> &normal,
        TransferFunction transfer_function = {});

  dealii::Point<3> point;
  dealii::Tensor<1, 3> normal;
};

/// Where a field on a three-dimensional mesh has one of the given values.
struct Isosurface : SurfaceStyle
{
  /// An empty name stands for the first field, and no values for the middle of its range.
  explicit Isosurface(std::string field = "", std::vector<double> values = {});

  std::string field;
  std::vector<double> values;
};
} // namespace dealii_raycast
