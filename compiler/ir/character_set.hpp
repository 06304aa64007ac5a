// Sets of characters, for the classes that RE2 has no notation for.
#pragma once

#include <string>
#include <vector>

namespace xsift::compiler {

class CharacterSet {
 public:
  // The characters that an RE2 pattern for one character matches. Throws Error if the pattern is bad.
  static CharacterSet matching(const std::string& pattern);

  [[nodiscard]] CharacterSet complement() const;
  [[nodiscard]] CharacterSet without(const CharacterSet& other) const;
  // A class in RE2's notation.
  [[nodiscard]] std::string written() const;

 private:
  [[nodiscard]] bool contains(char32_t code) const;

  // In ascending order, the first code of each run of members and the first code after it.
  std::vector<char32_t> bounds_;
};

}  // namespace xsift::compiler
