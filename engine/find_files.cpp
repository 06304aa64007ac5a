#include <dirent.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <functional>
#include <memory>
#include <utility>

#include "engine/compiled/internals.hpp"
#include "engine/run/notices.hpp"
#include "input/source/globs.hpp"
#include "input/unpack.hpp"
#include "xsift/files.hpp"

namespace xsift {
namespace {

struct FolderEntry {
  std::string path;
  bool is_folder = false;
};

// Not every file system tells the type along with the name. What cannot be looked at counts as a file.
unsigned char type_of_entry(const dirent& entry, const std::string& path) {
  if (entry.d_type != DT_UNKNOWN) return entry.d_type;
  struct stat status {};
  if (::lstat(path.c_str(), &status) != 0 || S_ISREG(status.st_mode)) return DT_REG;
  return S_ISDIR(status.st_mode) ? DT_DIR : DT_UNKNOWN;
}

std::string as_prefix(const std::string& folder) {
  return folder.empty() || folder.ends_with('/') ? folder : folder + '/';
}

// Adds the folder's entries with the first one last. Returns false if it could not be read to its end.
bool push_entries(const std::string& folder, std::vector<FolderEntry>& stack) {
  const auto close = [](DIR* open) { ::closedir(open); };
  const std::unique_ptr<DIR, decltype(close)> listing(::opendir(folder.empty() ? "." : folder.c_str()));
  if (!listing) return false;
  const std::string prefix = as_prefix(folder);
  const auto first = std::ssize(stack);
  for (;;) {
    errno = 0;
    const dirent* const entry = ::readdir(listing.get());
    if (entry == nullptr) break;
    const std::string_view name = static_cast<const char*>(entry->d_name);
    std::string path;
    path.reserve(prefix.size() + name.size());
    const unsigned char type = type_of_entry(*entry, path.append(prefix).append(name));
    if (type == DT_REG || (type == DT_DIR && !name.starts_with('.')))
      stack.push_back({std::move(path), type == DT_DIR});
  }
  const bool is_whole = errno == 0;
  std::ranges::sort(stack.begin() + first, stack.end(), std::greater<>(), &FolderEntry::path);
  return is_whole;
}

// What cannot be read may be XML, so its fault is not passed over.
bool may_be_xml_file(const std::string& path, const Options& options, engine::Notices& notices) {
  if (input::is_xml_member(path, "")) return true;
  try {
    const auto source = input::unpack(input::file_source(path), options.max_buffer);
    const std::string_view head = source->peek(input::kMemberHead);
    if (source->failed()) return true;
    if (source->packing() != input::Packing::none) {
      notices.tell(path, "an archive in a folder is read only if a pattern chooses it");
      return false;
    }
    if (input::is_xml_member(path, head)) return true;
    if (const std::string_view packing = input::unsupported_packing(path, head); !packing.empty())
      notices.tell(path, "a file in the " + std::string(packing) + " format is not read; unpack it first");
    return false;
  } catch (const PlacedError&) {
    return true;
  }
}

}  // namespace

std::vector<std::string> find_files(const std::filesystem::path& folder,
                                    const std::vector<std::string>& globs, const Options& options) {
  const input::Globs patterns(globs);
  engine::Notices notices(engine::without_queries({.notice = options.notice}));
  const std::size_t top = as_prefix(folder.string()).size();
  std::vector<std::string> files;
  std::vector<FolderEntry> stack;
  if (!push_entries(folder.string(), stack)) files.push_back(folder.empty() ? "." : folder.string());
  while (!stack.empty()) {
    FolderEntry entry = std::move(stack.back());
    stack.pop_back();
    const std::string below = globs.empty() ? "" : entry.path.substr(top);
    if (patterns.excludes(below)) continue;
    const bool is_listed = entry.is_folder      ? !push_entries(entry.path, stack)
                           : patterns.chooses() ? patterns.includes(below)
                                                : may_be_xml_file(entry.path, options, notices);
    if (is_listed) files.push_back(std::move(entry.path));
  }
  return files;
}

}  // namespace xsift
