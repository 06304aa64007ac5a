// A summary as an outline, and a guess at which of its elements are the records.
//
//   shop       1
//     book     2  <- record
//       @id    2  b1
#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

#include "records/summary_sink.hpp"

namespace xsift::records {

// PathTree::kTop if there is no element.
std::size_t likely_record(const SummarySink& summary);

// Gives `write` one line at a time. Unless the summary is complete, each count is `?`.
void write_outline(const SummarySink& summary, bool is_complete,
                   const std::function<void(std::string_view)>& write);

}  // namespace xsift::records
