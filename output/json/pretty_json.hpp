// JSON with a member or an item on each line.
#pragma once

#include <string_view>

#include "output/buffer/output_buffer.hpp"

namespace xsift::output {

// `json` is one value, as the writers of this folder make it.
void put_pretty_json(OutputBuffer& out, std::string_view json);

}  // namespace xsift::output
