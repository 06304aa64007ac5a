// The first-in first-out window of one type. A document that enters adds its tables to the type's streams and
// its values to their indexes, and takes them away when it leaves, so a join never walks the window.
#pragma once

#include <chrono>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "messaging/pubsub/store/catalog.hpp"
#include "xsift/broker.hpp"

namespace xsift::pubsub {

class Window {
 public:
  Window(const std::shared_ptr<DocumentType>& type, WindowSize size) : type_(type), size_(size) {}

  // Drops the documents that are older than a window of time allows. `arrival` is the number of the next one.
  void expire(std::chrono::nanoseconds now, std::uint64_t arrival);
  // The bytes that an arrival at that time will free, in this window or in another.
  [[nodiscard]] std::uint64_t leaving(std::chrono::nanoseconds now, bool receives) const;
  // `tables` has one for each of `streams`, or null. After LimitError nothing has changed.
  void add(std::unique_ptr<Document> document, std::chrono::nanoseconds time,
           std::span<const std::shared_ptr<Stream>> streams, std::span<const Table* const> tables,
           const Residues& residues);

  [[nodiscard]] bool is_used() const { return !type_.expired(); }
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }
  [[nodiscard]] std::optional<std::uint64_t> oldest() const;

 private:
  struct Entry {
    std::unique_ptr<Document> document;
    std::chrono::nanoseconds time;
    std::vector<std::weak_ptr<Stream>> streams{};                         // that have a table of it
    std::vector<std::pair<std::weak_ptr<Index>, std::size_t>> indexes{};  // with the end of their postings
    std::vector<Posting> postings{};
  };

  [[nodiscard]] bool is_full() const;
  [[nodiscard]] bool is_stale(const Entry& entry, std::chrono::nanoseconds now) const;
  void drop_oldest();
  static void find_equal_indexes(std::span<const std::shared_ptr<Stream>> streams);

  std::weak_ptr<DocumentType> type_;
  WindowSize size_;
  std::deque<Entry> entries_;
  std::uint64_t bytes_ = 0;
};

}  // namespace xsift::pubsub
