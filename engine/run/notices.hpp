// Remarks on their way to Options::notice. Each gets the name of its input, and one that input after input
// gives rise to is passed on only a few times.
//
//   "3:7: 2 bare ampersands kept"  about a.xml  is  "a.xml:3:7: 2 bare ampersands kept"
#pragma once

#include <functional>
#include <map>
#include <string>

#include "xsift/error.hpp"
#include "xsift/query.hpp"

namespace xsift::engine {

using Notice = std::function<void(const std::string&)>;

class Notices {
 public:
  // `before` is called ahead of each remark, so that earlier results can be written first.
  explicit Notices(const Query& query, std::function<void()> before = {});
  Notices(const Notices&) = delete;
  Notices& operator=(const Notices&) = delete;
  ~Notices() = default;

  // Empty if nobody listens. It must not outlast this object.
  [[nodiscard]] Notice about(std::string name);
  void tell(const std::string& name, const std::string& text);
  // As it stands, however often it has been said.
  void pass_on(const Diagnostic& line) const;

 private:
  std::function<void(std::string_view)> listener_;
  std::function<void()> before_;
  std::map<std::string, unsigned> times_;
};

}  // namespace xsift::engine
