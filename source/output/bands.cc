#include "output/bands.h"

#include "base/error.h"
#include "base/large_vector.h"

#include <cstring>
#include <exception>

namespace dealii_raycast::detail
{
namespace
{
constexpr std::size_t band_size = std::size_t(2) << 20;

/// A band's index is the tag of its messages, and MPI promises no larger tags than this.
constexpr int max_bands = 32767;

/// More ranks than this contend for a file's locks, and gain nothing.
constexpr int max_receivers = 64;

int divide_up(std::int64_t a, std::int64_t b)
{
  return static_cast<int>((a + b - 1) / b);
}

/// Receivers count pixels to know when a band is whole, so a wrong image would leave them waiting.
void check_cover(const Team &team, const DistributedImage &image)
{
  const Rect whole{0, 0, int(image.width), int(image.height)};
  std::array<std::uint64_t, 2> n_pixels_and_faults{};
  for (const ImageTile &tile : image.tiles)
  {
    n_pixels_and_faults[0] += tile.rect.area();
    if (intersection(tile.rect, whole).area() != tile.rect.area() ||
        std::int64_t(tile.pixels.size()) != tile.rect.area())
      ++n_pixels_and_faults[1];
  }
  team.sum(Span<std::uint64_t>(n_pixels_and_faults));
  std::array<double, 4> extremes{double(whole.x1), -double(whole.x1), double(whole.y1),
                                 -double(whole.y1)};
  team.max(extremes);
  if (extremes[0] != -extremes[1] || extremes[2] != -extremes[3] || whole.empty() ||
      n_pixels_and_faults != std::array<std::uint64_t, 2>{std::uint64_t(whole.area()), 0})
    throw Error("The ranks' tiles do not make up one image. All ranks must ask for the same view.");
}

/// Each piece of a tile goes to the owner of its band, as a Rect followed by the encoded pixels.
class BandExchange
{
public:
  BandExchange(const Team &team, const DistributedImage &image, const PixelFormat &format,
               std::optional<unsigned int> root)
      : team(team), image(image), format(format), root(root)
  {
    const std::int64_t n_bytes = std::int64_t(format.n_bytes) * image.width * image.height;
    n_rows = divide_up(image.height, std::min(divide_up(n_bytes, band_size), max_bands));
    n_bands = divide_up(image.height, n_rows);
  }

  /// Takes all the memory that is needed, so that nothing can fail while messages are under way.
  void prepare()
  {
    std::size_t outbox_size = 0;
    for (const ImageTile &tile : image.tiles)
      for (int b = tile.rect.y0 / n_rows; !tile.rect.empty() && b * n_rows < tile.rect.y1; ++b)
        if (!is_mine(b))
        {
          pieces.push_back({&tile, b});
          outbox_size += message_size(intersection(tile.rect, rect_of(b)).area());
        }
    requests.resize(pieces.size());
    outbox.resize(outbox_size);

    std::int64_t most_foreign = 0;
    for (int b = 0; b < n_bands; ++b)
      if (is_mine(b))
      {
        last_band = b;
        most_foreign = std::max(most_foreign, n_foreign_pixels(b));
      }
    inbox.resize(message_size(most_foreign));
    storage.resize(last_band < 0 ? 0 : rect_of(0).area() * format.n_bytes);
  }

  /// Returns what @p consume threw. Messages are received to the end all the same.
  std::exception_ptr run(const std::function<void(const Band &)> &consume)
  {
    std::uint8_t *message = outbox.data();
    for (std::size_t i = 0; i < pieces.size(); ++i)
      message += send(pieces[i], message, requests[i]);

    std::exception_ptr fault;
    for (int b = 0; b <= last_band; ++b)
      if (is_mine(b))
      {
        const Band band = assemble(b);
        // Messages may stall while this rank writes. To wait for them any earlier could deadlock.
        if (b == last_band)
          finish_sending();
        try
        {
          if (!fault)
            consume(band);
        }
        catch (...)
        {
          fault = std::current_exception();
        }
      }
    finish_sending();
    return fault;
  }

private:
  /// The part of a tile that lies in another rank's band.
  struct Piece
  {
    const ImageTile *tile;
    int band;
  };

  Rect rect_of(int b) const
  {
    return {0, b * n_rows, int(image.width), std::min((b + 1) * n_rows, int(image.height))};
  }

  int owner(int b) const
  {
    const std::int64_t n_receivers = std::min({int(team.size()), n_bands, max_receivers});
    return static_cast<int>(root.value_or(b * n_receivers / n_bands * team.size() / n_receivers));
  }

  bool is_mine(int b) const { return owner(b) == int(team.rank()); }

  std::int64_t n_foreign_pixels(int b) const
  {
    std::int64_t n = rect_of(b).area();
    for (const ImageTile &tile : image.tiles)
      n -= intersection(tile.rect, rect_of(b)).area();
    return n;
  }

  void encode_row(const ImageTile &tile, int y, std::uint8_t *bytes) const
  {
    const std::size_t width = tile.rect.x1 - tile.rect.x0;
    format.encode({&tile.pixels[width * (y - tile.rect.y0)], width}, bytes);
  }

  std::size_t message_size(std::int64_t n_pixels) const
  {
    return sizeof(Rect) + format.n_bytes * n_pixels;
  }

  /// Returns the number of bytes that it has put at @p message.
  std::size_t send(const Piece &piece, std::uint8_t *message, MPI_Request &request) const
  {
    const Rect rect = intersection(piece.tile->rect, rect_of(piece.band));
    const std::size_t row_size = format.n_bytes * (rect.x1 - rect.x0),
                      size = message_size(rect.area());
    std::memcpy(message, &rect, sizeof rect);
    for (int y = rect.y0; y < rect.y1; ++y)
      encode_row(*piece.tile, y, message + sizeof rect + row_size * (y - rect.y0));
    MPI_Isend(message, static_cast<int>(size), MPI_BYTE, owner(piece.band), piece.band,
              team.communicator(), &request);
    return size;
  }

  void finish_sending()
  {
    if (!requests.empty())
      MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    requests.clear();
  }

  Band assemble(int b)
  {
    const Band band{
        rect_of(b), format.n_bytes, {storage.data(), rect_of(b).area() * format.n_bytes}};
    for (const ImageTile &tile : image.tiles)
      if (const Rect piece = intersection(tile.rect, band.rect); !piece.empty())
        for (int y = piece.y0; y < piece.y1; ++y)
          encode_row(tile, y, band.at(piece.x0, y));

    for (std::int64_t n_missing = n_foreign_pixels(b); n_missing > 0;)
    {
      MPI_Recv(inbox.data(), static_cast<int>(inbox.size()), MPI_BYTE, MPI_ANY_SOURCE, b,
               team.communicator(), MPI_STATUS_IGNORE);
      Rect piece;
      std::memcpy(&piece, inbox.data(), sizeof piece);
      const std::size_t row_size = format.n_bytes * (piece.x1 - piece.x0);
      for (int y = piece.y0; y < piece.y1; ++y)
        std::memcpy(band.at(piece.x0, y), &inbox[sizeof piece + row_size * (y - piece.y0)],
                    row_size);
      n_missing -= piece.area();
    }
    return band;
  }

  const Team &team;
  const DistributedImage &image;
  const PixelFormat &format;
  std::optional<unsigned int> root;
  int n_rows = 1, n_bands = 1;
  int last_band = -1; ///< Of those that this rank owns.
  std::vector<Piece> pieces;
  std::vector<MPI_Request> requests;
  LargeVector<std::uint8_t> outbox, inbox, storage;
};
} // namespace

void for_each_band(const Team &team, const DistributedImage &image, const PixelFormat &format,
                   std::optional<unsigned int> root,
                   const std::function<void(const Band &)> &consume)
{
  // The agreements before and after also keep these messages apart from all others of the team.
  check_cover(team, image);
  BandExchange exchange(team, image, format, root);
  team.together([&] { exchange.prepare(); });
  const std::exception_ptr fault = exchange.run(consume);
  team.together(
      [&]
      {
        if (fault)
          std::rethrow_exception(fault);
      });
}
} // namespace dealii_raycast::detail
