#include "messaging/pubsub/store/window.hpp"

#include <algorithm>
#include <utility>

namespace xsift::pubsub {

bool Window::is_stale(const Entry& entry, std::chrono::nanoseconds now) const {
  const auto* span = std::get_if<std::chrono::milliseconds>(&size_);
  // The times are compared in milliseconds, in which the longest window cannot overflow.
  return span != nullptr && std::chrono::ceil<std::chrono::milliseconds>(now - entry.time) > *span;
}

void Window::expire(std::chrono::nanoseconds now, std::uint64_t arrival) {
  while (!entries_.empty() && is_stale(entries_.front(), now)) {
    drop_oldest();
    if (const auto type = type_.lock()) type->changed = arrival;
  }
}

bool Window::is_full() const {
  const auto* count = std::get_if<std::uint64_t>(&size_);
  return count != nullptr && entries_.size() >= *count;
}

std::uint64_t Window::leaving(std::chrono::nanoseconds now, bool receives) const {
  if (receives && is_full()) return entries_.front().document->bytes();
  std::uint64_t bytes = 0;
  for (auto entry = entries_.begin(); entry != entries_.end() && is_stale(*entry, now); ++entry)
    bytes += entry->document->bytes();
  return bytes;
}

std::optional<std::uint64_t> Window::oldest() const {
  return entries_.empty() ? std::nullopt : std::optional(entries_.front().document->number());
}

// Only the indexes of streams with one table are compared, so the cost does not depend on the window's size.
void Window::find_equal_indexes(std::span<const std::shared_ptr<Stream>> streams) {
  boost::unordered_flat_map<std::tuple<const Table*, ColumnId, bool>, std::uint64_t> contents;
  for (const auto& stream : streams) {
    for (const auto& known : stream->indexes) {
      const auto index = known.lock();
      if (!index) continue;
      index->content = index->id;
      // An index that was made after its table has no postings for it.
      if (stream->tables.size() != 1 || index->chains.empty()) continue;
      index->content =
          contents.try_emplace({stream->tables[0], index->column->id, index->is_numeric}, index->id)
              .first->second;
    }
  }
}

void Window::add(std::unique_ptr<Document> document, std::chrono::nanoseconds time,
                 std::span<const std::shared_ptr<Stream>> streams, std::span<const Table* const> tables,
                 const Residues& residues) {
  Entry entry{std::move(document), time};
  for (std::size_t i = 0; i < streams.size(); ++i) {
    if (tables[i] == nullptr) continue;
    entry.streams.push_back(streams[i]);
    for (const auto& known : streams[i]->indexes) {
      const auto index = known.lock();
      if (!index) continue;
      for (Row row{tables[i]}; row.index < tables[i]->rows; ++row.index) {
        for (Node* node : row.cell(index->column->id)) {
          const ValueId value = entry.document->value_of(*node, index->is_numeric, residues);
          if (value != kNoValue) entry.postings.push_back({row, value});
        }
      }
      entry.indexes.emplace_back(index, entry.postings.size());
    }
  }
  entry.document->charge(sizeof(Entry) + sizeof(Document) +
                         entry.postings.capacity() * (sizeof(Posting) + sizeof(Index::Chain)) +
                         std::span(entry.streams).size_bytes() + std::span(entry.indexes).size_bytes());

  if (is_full()) drop_oldest();
  for (std::size_t i = 0; i < streams.size(); ++i) {
    if (tables[i] != nullptr) streams[i]->tables.push_back(tables[i]);
    for (const auto& known : streams[i]->indexes) {
      if (const auto index = known.lock()) index->newest.clear();
    }
  }
  std::size_t next = 0;
  for (const auto& [known, end] : entry.indexes) {
    Index& index = *known.lock();
    for (; next < end; ++next) {
      Posting& posting = entry.postings[next];
      Index::Chain& chain = index.chains[posting.value];
      if (chain.length++ == 0 || chain.newest->row.table != posting.row.table)
        index.newest.push_back(posting.value);
      posting.older = std::exchange(chain.newest, &posting);
    }
    std::ranges::sort(index.newest);
  }
  find_equal_indexes(streams);
  type_.lock()->changed = entry.document->number();
  bytes_ += entry.document->bytes();
  entries_.push_back(std::move(entry));
}

void Window::drop_oldest() {
  const Entry& entry = entries_.front();
  for (const auto& known : entry.streams) {
    if (const auto stream = known.lock()) stream->tables.pop_front();
  }
  std::size_t next = 0;
  for (const auto& [known, end] : entry.indexes) {
    const auto index = known.lock();
    for (; index && next < end; ++next) {
      const auto chain = index->chains.find(entry.postings[next].value);
      if (--chain->second.length == 0) index->chains.erase(chain);
    }
    next = end;
  }
  bytes_ -= entry.document->bytes();
  entries_.pop_front();
}

}  // namespace xsift::pubsub
