// Guesses where a file can be cut, and which elements are open there, from the stretches that it has seen.
//
//   having seen <site><people><person>…, it takes a later <person> to lie in <site><people>
//
// It checks nothing, and need not be right: every guess is verified.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "input/source/source.hpp"

namespace xsift::engine {

struct Cut {
  std::uint64_t offset = 0;  // just after a '>', if there is one near
  std::string opening;       // the prolog and the open start tags; empty if there is no guess
  bool is_doubtful = false;  // the next tag's name was seen under other elements too
};

class CutFinder {
 public:
  // Learns from the head of the file. `window` is the most that it reads at any one place.
  CutFinder(const input::Source& file, std::size_t window);

  // These tags are open at this offset.
  void learn(const std::vector<std::string>& open_tags, std::uint64_t offset);
  // At or after the offset, and before the shallowest start tag near it.
  Cut cut_near(std::uint64_t offset);
  // For a caller who cannot learn from a run. If the records at this offset have a new name, it finds where
  // they begin, by bisection, and learns from there. Offsets must rise, and learn() must not have been
  // called.
  void explore(std::uint64_t offset);

 private:
  static constexpr std::size_t kDeepest = 6;
  static constexpr std::size_t kFirstRank = 2;
  static constexpr unsigned kMostSections = 64;

  // A chain of names from the root node, which is node 0.
  struct Node {
    std::size_t parent = 0;
    std::string tag;
    std::map<std::string, std::size_t, std::less<>> children;
  };
  struct Name {
    std::size_t parent;  // the latest
    std::size_t deepest;
    bool ambiguous;  // it was seen under several chains
  };
  // A place between tags, and the innermost element that is open there.
  struct Anchor {
    std::uint64_t offset = 0;
    std::size_t node = 0;
  };
  // The shallowest start tag in a window.
  struct Landmark {
    std::uint64_t offset = 0;
    const Name* name = nullptr;  // if it is known
  };
  struct Hash {
    using is_transparent = void;
    std::size_t operator()(std::string_view text) const { return std::hash<std::string_view>{}(text); }
  };

  std::string_view read(std::uint64_t offset, std::size_t from, std::size_t to);
  void scan(std::uint64_t offset);
  std::optional<Landmark> landmark(std::uint64_t offset);
  void learn_next_section(std::uint64_t beyond);
  void doubt_names_below(std::size_t node);
  void enter(std::string_view tag, bool from_source);
  void leave();
  [[nodiscard]] std::string opening(std::size_t node) const;
  [[nodiscard]] std::size_t first_rank() const { return is_rootless_ ? 1 : kFirstRank; }

  const input::Source& file_;
  std::string window_;
  std::optional<std::string> prolog_;
  // If the head of the file has several top-level elements, cuts go between them. The opening of such a cut
  // has the first as an empty element, so that the run is past its prolog.
  bool is_rootless_ = false;
  std::size_t top_level_elements_ = 0;
  std::string first_record_;
  std::vector<Node> nodes_{1};
  std::unordered_map<std::string, Name, Hash, std::equal_to<>> names_;
  // The least depth of the names with some two initials, which spares most tags a look-up.
  std::array<std::size_t, 1024> shallowest_{};
  std::size_t bytes_ = 0;               // of what was learned
  std::size_t good_rank_ = kFirstRank;  // a search ends at a tag this shallow

  // While it learns: the innermost open element that has a node, and how many are open below that.
  std::size_t node_ = 0;
  std::size_t depth_ = 0;
  std::size_t unlisted_ = 0;

  Anchor anchor_;  // the furthest place whose open elements it takes to be known
  unsigned sections_ = 0;
};

}  // namespace xsift::engine
