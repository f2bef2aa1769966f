// Compiled once for each of Highway's targets.
#if defined(RAYCAST_FACES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_FACES_INL_H
#undef RAYCAST_FACES_INL_H
#else
#define RAYCAST_FACES_INL_H
#endif

#include "trace/intersect/face_pieces.h"
#include "trace/packet/evaluate-inl.h"
#include "trace/packet/packet-inl.h"
#include "trace/patch/patch_job.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
HWY_INLINE Floats value_of(const RayFunction &f, const Packet &packet)
{
  return f.per_column * packet.i + (f.per_row * packet.j + f.constant);
}

/// Where the rays of a packet meet one face.
struct FaceHits
{
  Floats depth; ///< Behind the base. It is huge in lanes without a hit.
  Floats depth_error;
  Floats3 reference;
  ReferenceFace face;

  HWY_INLINE Mask lanes() const { return depth < huge; }
};

/// Intersects packets with the faces of a patch in single precision.
///
/// Every hit has an error bound. A ray that passes an edge within it, or grazes a face so that the
/// bound is too large, is *doubtful*, and needs double precision. The hits of all other rays are
/// certain, so that no ray slips between two cells or meets both.
class FaceIntersector
{
public:
  HWY_INLINE void prepare(const PatchJob &job, unsigned int faces, const Rect &wanted)
  {
    pieces.set(job.map, faces, job.rays, wanted, job.plan);
    rays = &job.rays;
    right_handed = job.map.right_handed;
    row = -1;
    const std::size_t n_pieces = pieces.bilinear.size() + pieces.curved.size();
    if (in_row.size() <= n_pieces)
    {
      in_row.resize(n_pieces + 1);
      in_packet.resize(n_pieces + 1);
      for (HitList &list : lists)
        list.hits.resize(n_pieces + 1);
    }
  }

  /// The wanted rays that can meet a face.
  const Rect &covered() const { return pieces.covered; }

  /// Replace the hits by those of some rays. Returns the doubtful ones, whose hits mean nothing.
  HWY_NOINLINE Mask intersect(const Packet &packet, Mask lanes)
  {
    for (HitList &list : lists)
    {
      list.size = 0;
      list.once = list.twice = no_lanes();
    }
    doubtful = no_lanes();
    for (const std::uint32_t i : candidates(packet))
      if (pieces.n != 2)
        intersect(pieces.curved[i], packet, lanes);
      else if (pieces.bilinear[i].per_least_jacobian != 0)
        intersect_regular(pieces.bilinear[i], packet, lanes);
      else
        intersect_with_care(pieces.bilinear[i], packet, lanes);
    return doubtful;
  }

  struct HitList
  {
    std::vector<FaceHits> hits;
    std::size_t size = 0;
    Mask once, twice; ///< The rays with at least so many hits.

    Span<const FaceHits> all() const { return {hits.data(), size}; }
  };

  const HitList &entries() const { return lists[1]; }
  const HitList &exits() const { return lists[0]; }

private:
  struct Candidate
  {
    std::uint32_t index;
    int x0, x1;
  };

  template <typename Pieces>
  HWY_INLINE void start_row(const Pieces &all)
  {
    n_in_row = 0;
    for (std::uint32_t i = 0; i < all.size(); ++i)
    {
      const Rect &rect = all[i].rays;
      in_row[n_in_row] = {i, rect.x0 - packet_width, rect.x1};
      n_in_row += int(rect.y0 < row + packet_height) & int(row < rect.y1);
    }
  }

  /// The pieces whose rectangles reach into a packet. Branches would mostly be mispredicted here.
  HWY_INLINE Span<const std::uint32_t> candidates(const Packet &packet)
  {
    if (std::exchange(row, packet.row) != packet.row)
      pieces.n == 2 ? start_row(pieces.bilinear) : start_row(pieces.curved);
    std::size_t n = 0;
    for (const Candidate &candidate : Span<const Candidate>(in_row.data(), n_in_row))
    {
      in_packet[n] = candidate.index;
      n += int(candidate.x0 < packet.column) & int(packet.column < candidate.x1);
    }
    return {in_packet.data(), n};
  }

  /// Of the @p lanes with a root (s, t), returns those for which it is certainly within the square
  /// from -1 to 1. Those for which it may be become doubtful.
  HWY_INLINE Mask judge(Floats s, Floats t, Floats s_error, Floats t_error, Mask accurate,
                        Mask lanes)
  {
    const Mask possible = lanes & !((abs(s) > 1 + s_error) | (abs(t) > 1 + t_error));
    const Mask certain = possible & accurate & (abs(s) < 1 - s_error) & (abs(t) < 1 - t_error);
    doubtful |= possible ^ certain;
    return certain;
  }

  HWY_INLINE void add(ReferenceFace face, bool ascending, Mask lanes, Floats s, Floats t,
                      Floats depth, Floats depth_error)
  {
    HitList &list = lists[ascending == face.enters_ascending(right_handed) ? 1 : 0];
    FaceHits &hits = list.hits[list.size];
    hits.depth = select(lanes, depth, huge);
    hits.depth_error = depth_error;
    hits.reference[face.across()] = 2 * int(face.side()) - 1;
    hits.reference[face.first()] = s;
    hits.reference[face.second()] = t;
    hits.face = face;
    list.twice |= list.once & lanes;
    list.once |= lanes;
    list.size += any(lanes) ? 1 : 0;
  }

  HWY_INLINE static Floats depth_on(const BilinearFace &face, Floats s, Floats t)
  {
    return (face.depth[3] * s + face.depth[2]) * t + (face.depth[1] * s + face.depth[0]);
  }

  /// Only the root at which the Jacobian has the face's sign can lie on it, and its formula does
  /// not cancel there.
  HWY_INLINE void intersect_regular(const BilinearFace &face, const Packet &packet, Mask lanes)
  {
    const Floats s0 = value_of(face.s0, packet), t0 = value_of(face.t0, packet);
    const Floats twist = value_of(face.twist, packet), area = value_of(face.area, packet),
                 s1 = twist + area;
    const Floats discriminant = s1 * s1 - 4 * s0 * value_of(face.s2, packet);
    const Floats jacobian = copy_sign(sqrt(max(discriminant, 0)), face.per_least_jacobian);
    const Floats s = -2 * s0 / (s1 + jacobian), t = -2 * t0 / (twist - area - jacobian);

    const float s_error = face.s_noise * std::abs(face.per_least_jacobian),
                t_error = face.t_noise * std::abs(face.per_least_jacobian);
    const Mask hit = judge(s, t, s_error, t_error, lanes, lanes & (discriminant > 0));
    add(face.face, face.per_least_jacobian < 0, hit, s, t, depth_on(face, s, t),
        s_error * face.depth_per_s + t_error * face.depth_per_t +
            PatchRays::roundoff * rays->reach);
  }

  /// The root of c0 + c1 x + c2 x^2 at which its slope is @p slope, in the form that does not
  /// cancel.
  HWY_INLINE static Floats root(Floats c0, Floats c1, Floats c2, Floats slope)
  {
    const Mask alike = c1 * slope >= 0;
    return select(alike, -2 * c0, slope - c1) / select(alike, c1 + slope, 2 * c2);
  }

  /// For a face that may have a fold, or be seen edge-on.
  HWY_INLINE void intersect_with_care(const BilinearFace &face, const Packet &packet, Mask lanes)
  {
    const Floats twist = value_of(face.twist, packet), area = value_of(face.area, packet);
    const Floats s0 = value_of(face.s0, packet), s1 = twist + area, s2 = value_of(face.s2, packet);
    const Floats t0 = value_of(face.t0, packet), t1 = twist - area, t2 = value_of(face.t2, packet);
    const Floats discriminant = s1 * s1 - 4 * s0 * s2, s_reach = abs(s1) + abs(s2) + face.s_noise;
    lanes &= (abs(s0) <= s_reach) & (abs(t0) <= abs(t1) + abs(t2) + face.t_noise) &
             (discriminant > -8 * face.s_noise * s_reach);
    if (!any(lanes))
      return;

    const Floats size = sqrt(max(discriminant, 1 / huge)), per_size = 1 / size;
    const Floats s_error = face.s_noise * per_size, t_error = face.t_noise * per_size;
    const Floats depth_error =
        s_error * face.depth_per_s + t_error * face.depth_per_t + PatchRays::roundoff * rays->reach;
    const Mask accurate = (depth_error <= rays->most_depth_error) & (t_error < 1e-2F);

    // Next to a double root, the error is the square root of the noise, and no root is reliable.
    doubtful |= lanes & (discriminant < 8 * face.s_noise * s_reach);
    for (const bool ascending : {false, true})
    {
      const Floats jacobian = ascending ? -size : size;
      const Floats s = root(s0, s1, s2, jacobian), t = root(t0, t1, t2, -jacobian);
      add(face.face, ascending, judge(s, t, s_error, t_error, accurate, lanes), s, t,
          depth_on(face, s, t), depth_error);
    }
  }

  HWY_INLINE void intersect(const CurvedPiece &piece, const Packet &packet, Mask lanes)
  {
    const Floats s = value_of(piece.guess[0], packet), t = value_of(piece.guess[1], packet);
    lanes &= (abs(s) <= piece.reach[0]) & (abs(t) <= piece.reach[1]);
    if (!any(lanes))
      return;
    if (!piece.solvable)
      doubtful |= lanes;
    else if (pieces.n == 3)
      solve<3>(piece, s, t, lanes);
    else
      solve<0>(piece, s, t, lanes);
  }

  /// Newton's method, kept on the piece. For a ray that misses, it comes to rest at the border, and
  /// points beyond it.
  template <unsigned int n>
  HWY_INLINE void solve(const CurvedPiece &piece, Floats guess_s, Floats guess_t, Mask lanes)
  {
    constexpr unsigned int most_iterations = 10;
    const std::size_t size = std::size_t(pieces.n) * pieces.n;
    const float *terms = &pieces.terms[piece.first_term];
    const Floats pull_s = piece.perspective * guess_s, pull_t = piece.perspective * guess_t;

    Floats s = clamp(guess_s, -1, 1), t = clamp(guess_t, -1, 1), to_s = s, to_t = t, depth = 0;
    Mask moving = lanes;
    for (unsigned int iteration = 0; iteration < most_iterations && any(moving); ++iteration)
    {
      const LaneJet z = plane_jet<n>(pieces.n, terms + 2 * size, s, t);
      const LaneJet a = plane_jet<n>(pieces.n, terms, s, t);
      const Floats miss_a = guess_s + pull_s * z.value - a.value;
      const Floats a_s = a.slope[0] - pull_s * z.slope[0], a_t = a.slope[1] - pull_s * z.slope[1];
      const LaneJet b = plane_jet<n>(pieces.n, terms + size, s, t);
      const Floats miss_b = guess_t + pull_t * z.value - b.value;
      const Floats b_s = b.slope[0] - pull_t * z.slope[0], b_t = b.slope[1] - pull_t * z.slope[1];

      const Floats per_jacobian = 1 / (a_s * b_t - a_t * b_s);
      const Floats step_s = (miss_a * b_t - a_t * miss_b) * per_jacobian;
      const Floats step_t = (a_s * miss_b - miss_a * b_s) * per_jacobian;
      to_s = s + step_s;
      to_t = t + step_t;
      depth = z.value + step_s * z.slope[0] + step_t * z.slope[1];

      // A ray that has come to rest stays where its last step began, and so repeats that step.
      const Floats next_s = clamp(to_s, -1, 1), next_t = clamp(to_t, -1, 1);
      moving &= max(abs(next_s - s), abs(next_t - t)) > piece.last_step;
      s = select(moving, next_s, s);
      t = select(moving, next_t, t);
    }
    doubtful |= moving;
    add(piece.face, piece.ascending,
        judge(to_s, to_t, piece.error[0], piece.error[1], lanes, lanes),
        piece.middle[0] + piece.half[0] * to_s, piece.middle[1] + piece.half[1] * to_t,
        piece.center_depth + depth, piece.depth_error);
  }

  FacePieces pieces;
  const PatchRays *rays = nullptr;
  bool right_handed = true;

  int row = -1; ///< Of the last packet.
  std::vector<Candidate> in_row;
  std::size_t n_in_row = 0;
  std::vector<std::uint32_t> in_packet;

  std::array<HitList, 2> lists;
  Mask doubtful;
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
