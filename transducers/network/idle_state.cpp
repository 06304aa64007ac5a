// Tells whether the network is at rest, so that the input can be cut here. It is at rest if the past affects
// later results only through the steps that the open elements have certainly activated.
//
//   /r/a[b]/c     rests between two <a>, with CH(r) at depth 0 and CH(a) at depth 1
//
// Whoever holds an open variable, a route, a counter or a reader waits for the end of some open node. So the
// undo lists show all the state there is.
#include <algorithm>

#include "transducers/core/shared_state.hpp"

namespace xsift::transducers {

bool SharedState::describe_rest(std::string& out) const {
  if (tracks_language || !results.at_rest()) return false;
  for (std::uint32_t depth = 0; depth < undo_.size(); ++depth) {
    std::vector<compiler::Id> steps;
    for (const Transducer* transducer : undo_[depth]) {
      const runtime::Truth activated = transducer->activated_at(depth);
      if (activated == runtime::Truth::unknown) return false;
      if (activated == runtime::Truth::yes) steps.push_back(transducer->id());
    }
    std::ranges::sort(steps);
    for (const compiler::Id step : steps) out += ' ' + std::to_string(step) + '@' + std::to_string(depth);
  }
  return true;
}

}  // namespace xsift::transducers
