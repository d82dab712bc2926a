#pragma once

#include <string>
#include <vector>

// Each benchmark is a file with a namespace of its own. They are one program, because that is
// compiled and checked in a fraction of the time.

namespace ghostboard {

using Arguments = std::vector<std::string>;

namespace cold_starts_bench {
void Main(const Arguments& given);
}
namespace operator_bench {
void Main(const Arguments& given);
}
namespace paper_bench {
void Main(const Arguments& given);
}
namespace picks_bench {
void Main(const Arguments& given);
}
namespace points_bench {
void Main(const Arguments& given);
}
namespace replan_bench {
void Main(const Arguments& given);
}
namespace rigs_bench {
void Main(const Arguments& given);
}
namespace rivals_bench {
void Main(const Arguments& given);
}
namespace splits_bench {
void Main(const Arguments& given);
}
namespace tracking_bench {
void Main(const Arguments& given);
}
namespace true_error_bench {
void Main(const Arguments& given);
}
namespace verify_bench {
void Main(const Arguments& given);
}
namespace watch_bench {
void Main(const Arguments& given);
}
namespace window_bench {
void Main(const Arguments& given);
}

}  // namespace ghostboard
