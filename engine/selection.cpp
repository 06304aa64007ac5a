#include <utility>

#include "base/moved_from.hpp"
#include "engine/match_reader.hpp"
#include "xsift/query.hpp"

namespace xsift {

class Selection::State : public engine::MatchReader {
 public:
  using MatchReader::MatchReader;
};

Selection::Selection(std::unique_ptr<State> state) : state_(std::move(state)) {}
Selection::Selection(Selection&& other) noexcept = default;
Selection& Selection::operator=(Selection&& other) noexcept = default;
Selection::~Selection() = default;

Selection::Iterator Selection::begin() { return {state_.get(), alive(state_).current()}; }

Selection::Iterator& Selection::Iterator::operator++() {
  match_ = nullptr;  // so that an exception leaves it at the end
  match_ = state_->next();
  return *this;
}

Selection Query::select(Input input) const { return select(std::move(input), {}); }

Selection Query::select(Input input, const Partition& partition) const {
  return Selection(std::make_unique<Selection::State>(*this, std::move(input), partition));
}

}  // namespace xsift
