#include "base/cpu_count.hpp"

#include <sched.h>

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <string>
#include <thread>

namespace xsift {
namespace {

// A group without a quota has "max" or -1 in its place.
unsigned within_quota(unsigned cores, std::istream& quotas, std::istream& periods) {
  std::int64_t quota = 0;
  std::int64_t period = 0;
  if (!(quotas >> quota) || !(periods >> period) || quota <= 0 || period <= 0) return cores;
  return static_cast<unsigned>(std::min<std::int64_t>(cores, (quota - 1) / period + 1));
}

// The quota of each enclosing group holds too.
unsigned within_groups(unsigned cores) {
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":cpu,") == std::string::npos && line.find(":cpu:") == std::string::npos)
      continue;
    if (!line.ends_with('/')) line += '/';
    for (std::string path = line.substr(line.find('/')); !path.empty();) {
      if (unified) {
        std::ifstream both("/sys/fs/cgroup" + path + "cpu.max");
        cores = within_quota(cores, both, both);
      } else {
        std::ifstream quota("/sys/fs/cgroup/cpu" + path + "cpu.cfs_quota_us");
        std::ifstream period("/sys/fs/cgroup/cpu" + path + "cpu.cfs_period_us");
        cores = within_quota(cores, quota, period);
      }
      path.pop_back();
      path.resize(path.rfind('/') + 1);
    }
  }
  return cores;
}

}  // namespace

unsigned available_cores() {
  cpu_set_t allowed{};
  const unsigned cores = ::sched_getaffinity(0, sizeof allowed, &allowed) == 0
                             ? static_cast<unsigned>(CPU_COUNT(&allowed))
                             : std::thread::hardware_concurrency();
  return cores <= 1 ? 1 : within_groups(cores);
}

}  // namespace xsift
