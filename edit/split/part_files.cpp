#include "edit/split/part_files.hpp"

#include <algorithm>
#include <filesystem>
#include <system_error>
#include <utility>

#include "base/unicode.hpp"
#include "base/wording.hpp"

namespace xsift::edit {
namespace {

constexpr std::string_view kNumberField = "{n}";
constexpr std::string_view kNameField = "{name}";
constexpr std::size_t kNumberDigits = 5;
constexpr std::size_t kLongestPartName = 200;

// Text from the data can name no other folder, and no hidden file. Of the characters past ASCII, those that
// may start an XML name count as letters, except for the blocks of symbols among them.
std::string harmless(std::string_view text) {
  std::string name;
  for (std::size_t at = 0; at < text.size() && name.size() < kLongestPartName;
       at += sequence_size(text[at])) {
    const char32_t code = decode_utf8(&text[at]);
    const bool is_symbol = (code >= 0x2000 && code < 0x2C00) || (code >= 0x3000 && code < 0x3040) ||
                           (code >= 0xFE00 && code < 0xFF10) || (code >= 0x1F000 && code < 0x20000);
    const bool stays =
        code == '.' ? at > 0 && at + 1 < text.size() : code != ':' && !is_symbol && is_name_character(code);
    append_utf8(name, stays ? code : U'_');
  }
  return name.empty() ? "_" : name;
}

}  // namespace

PartFiles::PartFiles(std::string pattern, const SplitOptions& options, unsigned threads)
    : pattern_(std::move(pattern)), force_(options.force), threads_(threads) {
  const bool has_name = pattern_.find(kNameField) != std::string::npos;
  if (!has_name && pattern_.find(kNumberField) == std::string::npos)
    throw Error("the pattern '" + pattern_ + "' needs {n} or {name}, as in part-{n}.xml");
  if (has_name == options.name.empty())
    throw Error("{name} in the pattern and " + remedy::part_name() + " need each other");
}

void PartFiles::open(std::string_view name) {
  std::string number = std::to_string(count_ + 1);
  number.insert(0, kNumberDigits - std::min(number.size(), kNumberDigits), '0');
  std::string path;
  for (std::string_view rest = pattern_; !rest.empty();) {
    const std::string_view field = rest.starts_with(kNumberField) ? kNumberField
                                   : rest.starts_with(kNameField) ? kNameField
                                                                  : rest.substr(0, 1);
    path += field == kNumberField ? number : field == kNameField ? harmless(name) : std::string(field);
    rest.remove_prefix(field.size());
  }
  std::error_code error;
  // A part has the second name while it is written.
  for (const std::string& taken : {path, path + ".partial"}) {
    if (written_.contains(taken))
      throw Error("two parts would be named " + taken + "; add {n} to the pattern");
    if (!force_ && std::filesystem::exists(std::filesystem::symlink_status(taken, error)))
      throw Error(taken + " exists; " + remedy::force() + " replaces it");
  }
  if (pattern_.find(kNumberField) == std::string::npos) written_.insert(path);
  // If this fails, so does the file, and says why.
  std::filesystem::create_directories(std::filesystem::path(path).parent_path(), error);
  file_.emplace(path, threads_);
}

void PartFiles::complete() {
  file_->commit();
  file_.reset();
  ++count_;
}

}  // namespace xsift::edit
