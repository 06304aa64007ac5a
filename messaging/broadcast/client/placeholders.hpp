// What takes the place of the fillers that a client drops. A run that finds nothing hints at names that are
// nearly the query's, so it must meet those, and each gets an empty element on its own path:
//
//   //Title    <shop>\{2,1}\{2,2}</shop>    becomes <shop><!----><book><title></title></book><!----></shop>
//
// The query cannot see these paths, so its results stay the same.
#pragma once

#include <string>
#include <vector>

#include "messaging/broadcast/format/tag_structure.hpp"
#include "xsift/query.hpp"

namespace xsift::fragments {

class Placeholders {
 public:
  Placeholders() = default;
  // The paths must outlive this object.
  Placeholders(const Query& query, const Paths& paths);

  // Appends what stands in for a dropped filler.
  void append(Sid sid, std::string& out);

 private:
  const Paths* paths_ = nullptr;
  std::vector<Sid> shown_;
  std::vector<bool> leads_to_shown_;  // by sid, until its first filler is dropped
};

}  // namespace xsift::fragments
