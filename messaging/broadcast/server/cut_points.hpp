// Where a document is cut. A file is surveyed first, so that its whole tag structure precedes its first
// filler.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "messaging/broadcast/format/tag_structure.hpp"
#include "messaging/broadcast/server/edition_hash.hpp"

namespace xsift::fragments {

class CutPoints {
 public:
  // `longest` is the longest line that the transport takes. Throws QueryError, or Error if it is too short.
  CutPoints(std::vector<std::string> split, const Options& options, std::size_t longest);

  struct Survey {
    Edition edition;      // a hash of all that the fillers depend on
    std::uint64_t bytes;  // as read_and_hash() gives it
  };
  Survey survey(engine::OnlyDocument& document);

  Sid child(Sid parent, std::string_view name);
  [[nodiscard]] bool is_cut(Sid sid) const { return facts_[sid].is_cut; }
  // Whether the children of its elements must be looked at.
  [[nodiscard]] bool has_cut_below(Sid sid) const { return !is_surveyed_ || facts_[sid].has_cut_below; }
  // Whether neighbours of one path share a filler while it is short.
  [[nodiscard]] bool joins_neighbours() const { return split_.empty(); }
  [[nodiscard]] std::size_t part_size() const { return part_size_; }
  [[nodiscard]] std::string structure_text() const { return structure_.text(is_surveyed_); }

 private:
  struct Facts {
    std::uint64_t count = 0;
    std::uint64_t bytes = 0;
    std::uint64_t last_parent = 0;  // the count of the parent's path when it last occurred
    bool repeats = false;
    bool is_cut = false;
    bool has_cut_below = false;
  };
  class Surveyor;

  // Returns the paths that cut nothing.
  std::vector<std::string> cut_at_split();
  void cut_at_repeats();

  std::vector<std::string> split_;
  std::vector<bool> has_overflowed_ = std::vector<bool>(split_.size());  // by path, once that was told
  Options options_;
  std::size_t part_size_;
  TagStructure structure_;
  std::vector<Facts> facts_{{.count = 1}};
  bool is_surveyed_ = false;
};

}  // namespace xsift::fragments
