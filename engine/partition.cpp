// Cutting a file for callers who run the parts themselves. Query::select() runs and verifies one.
#include <algorithm>
#include <utility>

#include "engine/access.hpp"
#include "engine/outline.hpp"
#include "engine/relay.hpp"
#include "xml/sources/unpack.hpp"
#include "xsift/query.hpp"

namespace xsift {

std::vector<Partition> Query::partition(Input input, std::vector<std::uint64_t> offsets) const {
  constexpr std::size_t kWindow = std::size_t{2} << 20U;
  std::vector<Partition> partitions(1);
  std::unique_ptr<xml::Source> source = detail::Access::take_source(input);
  const xml::Source& file = *source;
  const std::uint64_t size = file.size().value_or(0);
  xml::PeekSource head(std::move(source));
  if (size == 0 || !engine::can_be_cut(*this) || head.packing() != xml::Packing::none) return partitions;

  engine::Outline outline(file, kWindow);
  std::ranges::sort(offsets);
  for (const std::uint64_t offset : offsets) outline.explore(offset);
  for (const std::uint64_t offset : offsets) {
    if (offset <= partitions.back().begin || offset >= size) continue;
    engine::Cut cut = outline.cut_near(offset);
    if (cut.is_doubtful || engine::state_after_opening(*this, {}, cut.opening).empty()) continue;
    partitions.back().end = cut.offset;
    partitions.back().next_opening = cut.opening;
    partitions.push_back({.begin = cut.offset, .opening = std::move(cut.opening)});
  }
  return partitions;
}

}  // namespace xsift
