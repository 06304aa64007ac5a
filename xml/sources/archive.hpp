// The files of a zip, tar or 7z archive, one after another. Nothing is written to disk.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "xml/source.hpp"
#include "xml/sources/format.hpp"

namespace xsift::xml {

class Archive {
 public:
  // Throws InputError.
  Archive(std::unique_ptr<Source> source, Packing packing);
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  ~Archive();

  // Goes to the next regular file and gives its path, or nothing at the end. Throws InputError if the archive
  // is damaged, or ends other than as it should, unless a member has already thrown that fault.
  std::optional<std::string> next();
  // The bytes of that file, until next() is called again.
  std::unique_ptr<Source> content();

 private:
  class Walker;
  std::unique_ptr<Walker> walker_;
};

}  // namespace xsift::xml
