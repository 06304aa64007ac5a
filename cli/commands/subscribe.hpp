// `xsift subscribe`, in one process or as a worker on NATS, and `xsift publish`.
#pragma once

#include "cli/options/arguments.hpp"

namespace xsift::cli {

// Each returns the exit status.
int run_subscriptions(const Arguments& arguments);
int publish_files(const Arguments& arguments);

}  // namespace xsift::cli
