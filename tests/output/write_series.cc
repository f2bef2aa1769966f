// Usage: write_series FOLDER FIRST_STEP END_STEP VIEW_NAME...
// Stores PNG frames at the times step / 4, without MPI. View v is 33 + v pixels wide.

#include "base/words.h"
#include "series/series_folder.h"

#include <exception>
#include <iostream>

int main(int argc, char **argv)
try
{
  using namespace dealii_raycast::detail;
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const Team team;
  const unsigned int end = to_number<unsigned int>(arguments.at(2)).value_or(0);
  for (unsigned int step = to_number<unsigned int>(arguments[1]).value_or(0); step < end; ++step)
  {
    SeriesFolder folder(team, dealii_raycast::TimeSeries(arguments[0]), step, step / 4.0);
    folder.steady.range("range", {0, double(step)});
    std::vector<DistributedImage> images(arguments.size() - 3);
    std::vector<SeriesPicture> pictures;
    for (unsigned int v = 0; v < images.size(); ++v)
    {
      const Rect rect{0, 0, int(33 + v), 21};
      const Pixel pixel{{float(step % 16) / 16, 0.5, 0.5}, 1, 0};
      images[v] = {33 + v, 21, false, {{rect, LargeVector<Pixel>(rect.area(), pixel)}}};
      pictures.push_back({arguments[3 + v], &images[v], {}});
    }
    folder.add_frame(pictures);
    std::cout << step << '\n' << std::flush;
  }
  return 0;
}
catch (const std::exception &fault)
{
  std::cerr << fault.what() << '\n';
  return 1;
}
