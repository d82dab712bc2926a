#include "app/flows/setup.h"

#include "app/flows/remembered.h"

namespace ghostboard {

bool SetUp(Shell& shell, Settings& settings) {
  constexpr std::array kPages = {ChooseCameras, AdjustImages, DescribeRun};
  SetupFeeds feeds;
  int page = 0;
  while (page >= 0 && page < Count(kPages) && !shell.IsClosing())
    page += kPages[page](shell, feeds, settings) == Way::kOn ? 1 : -1;
  Remember(shell, settings);
  return page == Count(kPages);
}

}  // namespace ghostboard
