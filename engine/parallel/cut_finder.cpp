#include "engine/parallel/cut_finder.hpp"

#include <algorithm>
#include <span>

#include "base/unicode.hpp"
#include "xml/lexical/prolog.hpp"
#include "xsift/error.hpp"

namespace xsift::engine {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;
constexpr std::size_t kMostLearned = std::size_t{4} << 20U;
constexpr std::size_t kBytesForEntry = 128;
constexpr std::size_t kFirstLook = std::size_t{16} << 10U;

std::string_view name_in_tag(std::string_view tag) {
  const auto* const end = std::find_if(tag.begin() + 1, tag.end(), [](unsigned char c) {
    return c <= ' ' || c == '>' || c == '/' || c == '<';
  });
  return {tag.begin() + 1, end};
}

// The same for a name, and for text that starts with that name in a tag.
std::size_t initials_of(std::string_view text) {
  const auto letter = [text](std::size_t at) {
    return at < text.size() && text[at] > '>' ? text[at] % 32U : 0;
  };
  return letter(0) * 32 + letter(1);
}

// Of the markup at the start of the text; kNowhere if the text ends first.
std::size_t markup_size(std::string_view text) {
  const auto through = [text](std::string_view closer) {
    const std::size_t found = text.find(closer, 2);
    return found == kNowhere ? kNowhere : found + closer.size();
  };
  if (text.starts_with("<?")) return through("?>");
  if (text.starts_with("<!--")) return through("-->");
  if (text.starts_with("<![")) return through("]]>");
  if (text.starts_with("<!")) {
    xml::DoctypeEnd search(false);
    return text.starts_with("<!DOCTYPE") && search.found_in(text) ? search.size() : kNowhere;
  }
  for (std::size_t at = 1; at < text.size(); ++at) {
    if (text[at] == '>') return at + 1;
    if (text[at] != '"' && text[at] != '\'') continue;
    at = text.find(text[at], at + 1);
    if (at == kNowhere) break;
  }
  return kNowhere;
}

// The end of the tag before the one at `at`, if only white space and an XML declaration lie between.
std::size_t end_of_tag_before(std::string_view text, std::size_t at) {
  while (at > 0 && is_space(text[at - 1])) --at;
  if (text.substr(0, at).ends_with("?>")) {
    const std::size_t start = text.rfind('<', at - 1);
    if (start == kNowhere) return kNowhere;
    if (text.substr(start).starts_with("<?xml ")) at = start;
    while (at > 0 && is_space(text[at - 1])) --at;
  }
  return at > 0 && text[at - 1] == '>' ? at : kNowhere;
}

}  // namespace

CutFinder::CutFinder(const input::Source& file, std::size_t window) : file_(file), window_(window, '\0') {
  shallowest_.fill(kNowhere);
  scan(0);
  is_rootless_ = top_level_elements_ > 1;
  good_rank_ = first_rank();
  // No tag that comes later is the first.
  if (!prolog_) bytes_ = kMostLearned;
}

// Adds [from, to) to the window that starts at the offset.
std::string_view CutFinder::read(std::uint64_t offset, std::size_t from, std::size_t to) {
  try {
    from += file_.read_at(offset + from, std::span(window_).subspan(from, to - from));
  } catch (const InputError&) {
    return {window_.data(), from};  // the run will come to the fault in its turn
  }
  return {window_.data(), from};
}

void CutFinder::learn(const std::vector<std::string>& open_tags, std::uint64_t offset) {
  if (bytes_ >= kMostLearned) return;
  good_rank_ = first_rank();
  node_ = depth_ = unlisted_ = 0;
  for (const std::string& tag : open_tags) enter(tag, false);
  scan(offset);
}

void CutFinder::scan(std::uint64_t offset) {
  const std::string_view text = read(offset, 0, window_.size());
  for (std::size_t at = text.find('<'); at != kNowhere; at = text.find('<', at)) {
    const std::size_t size = markup_size(text.substr(at));
    if (size == kNowhere || size < 3) return;
    const std::string_view tag = text.substr(at, size);
    if (tag[1] == '/') {
      if (sections_ > 0 && unlisted_ == 0 && node_ != 0 &&
          name_in_tag(tag.substr(1)) != name_in_tag(nodes_[node_].tag))
        doubt_names_below(node_);
      leave();
    } else if (tag[1] != '!' && tag[1] != '?') {
      if (!prolog_) {
        prolog_ = text.substr(0, at);
        first_record_ = std::string(tag.substr(0, size - (tag.ends_with("/>") ? 2 : 1))) + "/>";
      }
      if (node_ == 0 && unlisted_ == 0) ++top_level_elements_;
      enter(tag, true);
      if (tag.ends_with("/>")) leave();
    }
    at += size;
    if (unlisted_ == 0) anchor_ = {offset + at, node_};
  }
}

// The same records have been met under another parent, which the bisection leapt over.
void CutFinder::doubt_names_below(std::size_t node) {
  for (auto& [text, name] : names_) {
    std::size_t above = name.parent;
    while (above != 0 && above != node) above = nodes_[above].parent;
    name.ambiguous = name.ambiguous || above == node;
  }
}

std::optional<CutFinder::Landmark> CutFinder::landmark(std::uint64_t offset) {
  std::optional<Landmark> best;
  std::ptrdiff_t depth = 0;
  std::ptrdiff_t least = 0;
  std::string_view text;
  for (std::size_t at = 0, size = kFirstLook;; size *= 2) {
    const std::size_t had = text.size();
    text = read(offset, had, std::min(size, window_.size()));
    if (text.size() == had) return best;
    for (at = text.find('<', at); at != kNowhere; at = text.find('<', at)) {
      const std::size_t length = markup_size(text.substr(at));
      if (length == kNowhere) break;
      const std::string_view tag = text.substr(at, length);
      if (tag[1] == '/') {
        --depth;
      } else if (tag[1] != '!' && tag[1] != '?') {
        if (!best || depth < least) {
          const auto known = names_.find(name_in_tag(tag));
          best = {offset + at, known == names_.end() ? nullptr : &known->second};
          least = depth;
          if (best->name != nullptr && best->name->deepest <= kFirstRank) return best;
        }
        if (!tag.ends_with("/>")) ++depth;
      }
      at += length;
    }
    at = std::min(at, text.size());
  }
}

void CutFinder::explore(std::uint64_t offset) {
  while (sections_ < kMostSections && bytes_ < kMostLearned) {
    const std::optional<Landmark> mark = landmark(offset);
    if (!mark || mark->name != nullptr || mark->offset < anchor_.offset) return;
    learn_next_section(mark->offset);
  }
}

void CutFinder::learn_next_section(std::uint64_t beyond) {
  ++sections_;
  while (beyond - anchor_.offset > window_.size() / 2) {
    const std::uint64_t middle = anchor_.offset + (beyond - anchor_.offset) / 2;
    const std::optional<Landmark> mark = landmark(middle);
    if (mark && mark->name != nullptr && mark->offset < beyond) {
      anchor_ = {mark->offset, mark->name->parent};
    } else {
      beyond = middle;
    }
  }
  node_ = anchor_.node;
  depth_ = unlisted_ = 0;
  for (std::size_t above = node_; above != 0; above = nodes_[above].parent) ++depth_;
  scan(anchor_.offset);
}

void CutFinder::enter(std::string_view tag, bool from_source) {
  const std::string_view name = name_in_tag(tag);
  const bool has_room = bytes_ < kMostLearned;
  const std::size_t depth = depth_ + unlisted_ + 1;
  if (const auto known = names_.find(name); known != names_.end()) {
    Name& seen = known->second;
    seen.ambiguous = seen.ambiguous || unlisted_ > 0 || seen.parent != node_;
    seen.deepest = std::max(seen.deepest, depth);
    if (unlisted_ == 0) seen.parent = node_;
  } else if (has_room && unlisted_ == 0) {
    names_.emplace(name, Name{node_, depth, false});
    bytes_ += kBytesForEntry + name.size();
    shallowest_[initials_of(name)] = std::min(shallowest_[initials_of(name)], depth);
  }
  if (depth >= kDeepest || unlisted_ > 0 || tag.ends_with("/>")) {
    ++unlisted_;
    return;
  }
  auto& children = nodes_[node_].children;
  if (const auto known = children.find(name); known != children.end()) {
    node_ = known->second;
    // A tag from the tokenizer has lost its attributes, which the query may ask for.
    const bool better = from_source || (depth > 1 && tag.size() > name.size() + 2);
    if (better && tag.size() <= kBytesForEntry + name.size()) nodes_[node_].tag = tag;
  } else if (has_room) {
    children.emplace(name, nodes_.size());
    nodes_.push_back({node_, std::string(tag), {}});
    node_ = nodes_.size() - 1;
    bytes_ += 2 * (kBytesForEntry + tag.size());
  } else {
    ++unlisted_;
    return;
  }
  ++depth_;
}

void CutFinder::leave() {
  if (unlisted_ > 0) {
    --unlisted_;
  } else if (depth_ > 0) {
    --depth_;
    node_ = nodes_[node_].parent;
  }
}

Cut CutFinder::cut_near(std::uint64_t offset) {
  const Name* best = nullptr;
  std::size_t best_rank = kNowhere;
  std::size_t best_end = 0;
  std::string_view text;
  // Most searches end within a few tags, so the window is read a little at a time.
  for (std::size_t at = 0, size = kFirstLook; best_rank > good_rank_; size *= 2) {
    const std::size_t had = text.size();
    text = read(offset, had, std::min(size, window_.size()));
    if (text.size() == had) break;
    for (at = text.find('<', at); at != kNowhere && best_rank > good_rank_; at = text.find('<', at + 1)) {
      if (at + 2 >= text.size()) break;
      if (text[at + 1] == '/' || shallowest_[initials_of(text.substr(at + 1))] >= best_rank) continue;
      const std::string_view name = name_in_tag(text.substr(at));
      if (at + 1 + name.size() == text.size()) break;
      const auto known = name.empty() ? names_.end() : names_.find(name);
      if (known == names_.end() || (known->second.parent == 0 && !is_rootless_)) continue;
      const std::size_t rank = known->second.deepest + (known->second.ambiguous ? 2 : 0);
      const std::size_t end = rank < best_rank ? end_of_tag_before(text, at) : kNowhere;
      if (end == kNowhere) continue;
      best = &known->second;
      best_rank = rank;
      best_end = end;
    }
    at = std::min(at, text.size());
  }
  if (best == nullptr) return {offset + (text.find('>') + 1), {}};
  if (!best->ambiguous) good_rank_ = std::max(good_rank_, best_rank);
  return {offset + best_end, opening(best->parent), best->ambiguous};
}

std::string CutFinder::opening(std::size_t node) const {
  std::string tags;
  for (; node != 0; node = nodes_[node].parent) tags.insert(0, nodes_[node].tag);
  return prolog_.value_or("") + (tags.empty() ? first_record_ : tags);
}

}  // namespace xsift::engine
