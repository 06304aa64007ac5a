// The published suites are not a part of the project. They are looked for in XSIFT_SHARED, else beside it.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>

namespace xsift::test {

inline std::filesystem::path shared_folder() {
  const char* const given = std::getenv("XSIFT_SHARED");
  return given != nullptr ? given : XSIFT_SOURCE_DIR "/../shared";
}

inline std::string read_file(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot open " + path.string());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

}  // namespace xsift::test
