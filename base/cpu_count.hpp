// How many threads this process can keep busy.
#pragma once

namespace xsift {

// Returns at least 1. It heeds the affinity mask, and the processor quota of a container or service.
unsigned available_cores();

}  // namespace xsift
