#include "records/inferred_columns.hpp"

#include "base/wording.hpp"
#include "engine/compiled/match_state.hpp"

namespace xsift::records {

const Record& FieldReader::read(const Match& row) {
  record_.fields.clear();
  record_.text.clear();
  record_.attributes.clear();
  leaves_.clear();
  if (row.kind() == Kind::element || row.kind() == Kind::root) {
    for (reader_.start(detail::MatchState::of(row).result()); !reader_.at_end();) {
      const runtime::Token token = reader_.next();
      switch (token.kind) {
        case runtime::TokenKind::start: start_element(token.name); break;
        case runtime::TokenKind::attribute: attribute(token.name, token.value); break;
        case runtime::TokenKind::text: text(token.value); break;
        case runtime::TokenKind::end: end_element(); break;
        case runtime::TokenKind::declaration: break;
      }
    }
  } else {
    record_.text = row.text();
    record_.fields.push_back({.size = record_.text.size()});
  }
  return record_;
}

void FieldReader::start_element(std::string_view name) {
  Open started{.text_start = record_.text.size(), .inner_fields = record_.fields.size()};
  if (!open_.empty()) {
    open_.back().has_children = true;
    started.path = paths_.child(open_.back().path, false, name);
  }
  open_.push_back(started);
  check_size();
}

void FieldReader::attribute(std::string_view name, std::string_view value) {
  Open& owner = open_.back();
  record_.fields.push_back({.path = paths_.child(owner.path, true, name),
                            .is_attribute = true,
                            .start = record_.attributes.size(),
                            .size = value.size()});
  record_.attributes += value;
  owner.has_attributes = true;
  owner.inner_fields = record_.fields.size();
  check_size();
}

void FieldReader::check_size() const {
  if (record_.bytes() > max_buffer_)
    throw LimitError("the fields of one row take more than " + remedy::max_buffer() + "; " +
                     remedy::columns());
}

void FieldReader::text(std::string_view piece) {
  record_.text += piece;
  Open& parent = open_.back();
  parent.has_text = parent.has_text || piece.find_first_not_of(" \t\r\n") != std::string_view::npos;
}

void FieldReader::end_element() {
  const Open ended = open_.back();
  open_.pop_back();
  const bool is_row = open_.empty();
  if (is_row && ended.has_children && !ended.has_text) return;
  if (!is_row && ended.has_text) {
    for (; !leaves_.empty() && leaves_.back() >= ended.inner_fields; leaves_.pop_back())
      record_.fields[leaves_.back()].wants_column = false;
  }
  const bool is_leaf = ended.has_text || !(is_row || ended.has_attributes || ended.has_children);
  if (is_leaf) leaves_.push_back(record_.fields.size());
  record_.fields.push_back({.path = ended.path,
                            .wants_column = is_leaf,
                            .start = ended.text_start,
                            .size = record_.text.size() - ended.text_start});
}

}  // namespace xsift::records
