#include "compiler/ir/regex_syntax.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include <re2/re2.h>

#include "compiler/ir/character_set.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {
namespace {

// The number is limited because each computed class takes a search through all characters.
constexpr std::size_t kMostComputedClasses = 64;

// The start of the text that the pattern matches, which may be empty.
std::string_view leading(std::string_view text, const RE2& pattern) {
  re2::StringPiece found;
  const bool matched =
      pattern.Match({text.data(), text.size()}, 0, text.size(), RE2::ANCHOR_START, &found, 1);
  return text.substr(0, matched ? found.size() : 0);
}

// An escape or one byte.
std::string_view first_token(std::string_view text) {
  static const RE2 kEscape(R"((?s)\\(?:Q.*?(?:\\E|$)|[pP](?:\{\^?\w*\}|\w)|[1-9][0-9]|.))", RE2::Latin1);
  return text.substr(0, text[0] == '\\' ? std::max<std::size_t>(leading(text, kEscape).size(), 1) : 1);
}

std::string_view leading_posix_class(std::string_view text) {
  static const RE2 kPosixClass(R"(\[:\^?[a-z]+:\])");
  return text.starts_with("[:") ? leading(text, kPosixClass) : std::string_view();
}

bool is_category(std::string_view token) { return token.starts_with("\\p") || token.starts_with("\\P"); }

// What stands in one pair of brackets, apart from a class that is subtracted.
struct ClassLevel {
  // No text has a surrogate. They fill the place of a category, so that its neighbours form no range.
  static constexpr std::string_view kNoMember = "\\p{Cs}";

  bool negated = false;
  std::string members{kNoMember};
  std::string categories;
};

struct WrittenClass {
  std::vector<ClassLevel> levels;  // each is subtracted from the one before
  std::size_t size = 0;
};

// Reads the class at the start of the text. Gives nothing if its brackets do not close.
std::optional<WrittenClass> read_class(std::string_view text, bool subtracts) {
  WrittenClass found;
  std::size_t at = 0;
  std::size_t first_member = 0;
  const auto open_level = [&] {
    const bool negated = text.substr(++at).starts_with('^');
    found.levels.emplace_back().negated = negated;
    first_member = at += negated ? 1 : 0;
  };
  open_level();
  while (at < text.size() && (text[at] != ']' || at == first_member)) {
    const std::string_view rest = text.substr(at);
    if (subtracts && at != first_member && rest.starts_with("-[") &&
        leading_posix_class(rest.substr(1)).empty()) {
      if (found.levels.size() > kMostComputedClasses) throw Error("the pattern subtracts too many classes");
      ++at;
      open_level();
      continue;
    }
    std::string_view token = leading_posix_class(rest);
    if (token.empty()) token = first_token(rest);
    at += token.size();
    ClassLevel& level = found.levels.back();
    if (is_category(token)) level.categories += token;
    level.members += is_category(token) ? ClassLevel::kNoMember : token == "]" ? "\\]" : token;
  }
  if (!text.substr(at).starts_with(std::string(found.levels.size(), ']'))) return std::nullopt;
  found.size = at + found.levels.size();
  return found;
}

class PatternRewriter {
 public:
  PatternRewriter(std::string_view pattern, std::string_view flags)
      : rest_(pattern),
        ignores_case_(flags.find('i') != std::string_view::npos),
        rewrites_dot_(flags.find('s') == std::string_view::npos) {}

  std::string run() {
    std::string rewritten;
    while (!rest_.empty()) rewritten += rest_[0] == '[' ? take_class() : take_token();
    return rewritten;
  }

 private:
  std::string take(std::size_t size) {
    std::string taken(rest_.substr(0, size));
    rest_.remove_prefix(size);
    return taken;
  }

  std::string take_token() {
    if (rest_[0] == '(') note_group();
    std::string token = take(first_token(rest_).size());
    if (token == "." && rewrites_dot_) return "[^\\n\\r]";
    if (is_category(token) && ignores_case_ && !sets_case_) return "(?-i:" + token + ")";
    if (has_group_ && token.size() > 1 && token[1] >= '1' && token[1] <= '9')
      throw Error("the pattern has a back-reference, " + token + ", and RE2 has none");
    return token;
  }

  // Flags inside the pattern are RE2's notation, so from there on RE2's rules hold for what they govern.
  void note_group() {
    static const RE2 kFlags(R"(\(\?[-imsU]*)");
    const std::string_view flags = leading(rest_, kFlags);
    has_group_ = has_group_ || flags.empty();
    sets_case_ = sets_case_ || flags.find('i') != std::string_view::npos;
    rewrites_dot_ = rewrites_dot_ && flags.find('s') == std::string_view::npos;
  }

  std::string take_class() {
    std::optional<WrittenClass> written = read_class(rest_, true);
    if (!written) {
      // In [+-[] the bracket is a member, but in [a-z-[aeiou]x] the subtraction is misplaced.
      written = read_class(rest_, false);
      if (!written) return take(rest_.size());
      refuse_misplaced_subtraction(written->size);
    }
    const std::vector<ClassLevel>& levels = written->levels;
    const bool folds_category = ignores_case_ && !sets_case_ && !levels[0].categories.empty();
    if (levels.size() == 1 && !folds_category) return take(written->size);
    if (sets_case_) throw Error("a class is subtracted after (?i); give i in the argument for flags instead");
    computed_ += levels.size();
    if (computed_ > kMostComputedClasses)
      throw Error("the pattern has too many classes to work out; shorten it");
    CharacterSet set;
    for (auto level = levels.rbegin(); level != levels.rend(); ++level) set = set_of(*level).without(set);
    take(written->size);
    return "(?-i:" + set.written() + ")";
  }

  void refuse_misplaced_subtraction(std::size_t size) const {
    static const RE2 kMisplaced(R"(\[\^?(?:[^\\]|\\.)+-\[[^\\\]:][^\]]*\][^\[\]]*\])", RE2::Latin1);
    const std::size_t next = rest_.find_first_of("[]", size);
    if (next != std::string_view::npos && !leading(rest_.substr(0, next + 1), kMisplaced).empty())
      throw Error("a subtracted class must come last in its class, as in [a-z0-9-[aeiou]]");
  }

  [[nodiscard]] CharacterSet set_of(const ClassLevel& level) const {
    std::string pattern = (ignores_case_ ? "(?i:[" : "(?:[") + level.members + "])";
    if (!level.categories.empty()) pattern += "|[" + level.categories + "]";
    const CharacterSet set = CharacterSet::matching(pattern);
    return level.negated ? set.complement() : set;
  }

  std::string_view rest_;
  bool ignores_case_;
  bool rewrites_dot_;
  bool sets_case_ = false;
  bool has_group_ = false;
  std::size_t computed_ = 0;
};

}  // namespace

std::string in_re2_syntax(std::string_view pattern, std::string_view flags) {
  return PatternRewriter(pattern, flags).run();
}

}  // namespace xsift::compiler
