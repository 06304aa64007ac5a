// Cutting a file for callers who run the parts themselves. Query::select() runs and verifies one.
#include <algorithm>
#include <utility>

#include "engine/compiled/internals.hpp"
#include "engine/parallel/chunked_run.hpp"
#include "engine/parallel/cut_finder.hpp"
#include "input/unpack.hpp"
#include "xsift/error.hpp"
#include "xsift/query.hpp"

namespace xsift {
namespace {

constexpr std::size_t kWindow = std::size_t{2} << 20U;

// Whether the query is still busy with the record after the cut when the next begins, as /r/a[5] is. No part
// could end there, although one could begin.
bool carries_over(const Query& query, const input::Source& file, const engine::Cut& cut,
                  const engine::Cut& next) {
  if (next.opening.empty()) return false;
  try {
    engine::Run run(query, {.content = runtime::Content::none});
    run.begin_chunk(cut.opening, cut.offset);
    while (!run.done() && run.bytes() < next.offset) run.step_to(file, next.offset);
    for (runtime::Result dropped; run.results().next(dropped);) {
    }
    return run.resting_state().empty();
  } catch (const Error&) {
    return false;  // the part will come to the fault in its turn
  }
}

}  // namespace

std::vector<Partition> Query::partition(Input input, std::vector<std::uint64_t> offsets) const {
  std::vector<Partition> partitions(1);
  std::unique_ptr<input::Source> source = detail::Access::take_source(input);
  const input::Source& file = *source;
  const std::uint64_t size = file.size().value_or(0);
  input::PeekSource head(std::move(source));
  if (size == 0 || !engine::can_be_cut(*this) || head.packing() != input::Packing::none) return partitions;

  engine::CutFinder cuts(file, kWindow);
  std::ranges::sort(offsets);
  for (const std::uint64_t offset : offsets) cuts.explore(offset);
  unsigned busy_in_a_row = 0;
  for (const std::uint64_t offset : offsets) {
    if (offset <= partitions.back().begin || offset >= size) continue;
    engine::Cut cut = cuts.cut_near(offset);
    if (cut.is_doubtful || engine::state_after_opening(*this, cut.opening).empty()) continue;
    // Once may be a comment. Twice it is the query, and then it stays busy after these records too.
    if (carries_over(*this, file, cut, cuts.cut_near(cut.offset + 1))) {
      if (++busy_in_a_row == 2) break;
      continue;
    }
    busy_in_a_row = 0;
    partitions.back().end = cut.offset;
    partitions.back().next_opening = cut.opening;
    partitions.push_back({.begin = cut.offset, .opening = std::move(cut.opening)});
  }
  return partitions;
}

}  // namespace xsift
