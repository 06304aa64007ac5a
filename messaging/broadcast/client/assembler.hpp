// Puts the fillers of one edition back in document order, as far as they have come, and frees each in turn.
//
// Ids rise in document order. So a filler whose id has been passed is a repeat unless it is still open, and
// nothing need be remembered about the ones that are done.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "messaging/broadcast/client/placeholders.hpp"
#include "messaging/broadcast/format/message.hpp"

namespace xsift::fragments {

class Assembler {
 public:
  // A filler and the number of its part.
  using Place = std::pair<std::uint64_t, std::uint64_t>;

  // By sid. Until then, and beyond the list, all are needed.
  // Returns the sids that are needed, which include those of the fillers that it has begun.
  std::vector<Sid> restrict_to(std::vector<bool> needed, Placeholders placeholders);
  [[nodiscard]] bool wants(const Message& filler) const;
  void hold(const Message& filler);
  // Appends the text that can follow, until there are `enough` bytes. Throws InputError for a bad hole.
  void assemble(std::string& out, std::size_t enough);

  [[nodiscard]] bool can_start() const { return held_.contains({0, 0}); }
  [[nodiscard]] bool is_complete() const { return open_.empty(); }
  [[nodiscard]] Place awaited() const { return open_.back().place; }
  [[nodiscard]] Sid awaited_sid() const { return open_.back().sid; }
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }

 private:
  struct Held {
    Sid sid;
    bool is_last;
    std::string body;
  };
  struct Open {
    Place place;
    Sid sid = 0;
    std::size_t used = 0;  // bytes of the part's body that have been given out
  };
  using Store = std::map<Place, Held>;

  [[nodiscard]] bool is_needed(Sid sid) const { return sid >= needed_.size() || needed_[sid]; }
  [[nodiscard]] const Open* find_open(std::uint64_t id) const;
  void enter(Hole hole);
  Store::iterator drop(Store::iterator part);

  std::vector<bool> needed_;
  Placeholders placeholders_;
  Store held_;
  std::vector<Open> open_ = std::vector<Open>(1);
  std::uint64_t last_hole_ = 0;
  std::uint64_t bytes_ = 0;
};

}  // namespace xsift::fragments
