#include "records/inferred_columns.hpp"

#include "base/wording.hpp"

namespace xsift::records {

const Record& FieldReader::read(const Match& row) {
  record_.fields.clear();
  record_.text.clear();
  record_.attributes.clear();
  leaves_.clear();
  if (row.kind() == Kind::element || row.kind() == Kind::root) {
    read_snippet(row.xml(), row.kind() == Kind::root);
  } else {
    record_.text = row.text();
    record_.fields.push_back({.size = record_.text.size()});
  }
  return record_;
}

void FieldReader::start_element(const xml::Name& name, std::uint32_t depth) {
  cursor().want_end(depth);
  Open started{.text_start = record_.text.size()};
  if (!open_.empty()) {
    open_.back().has_children = true;
    started.path = paths_.child(open_.back().path, false, name.qualified);
  }
  for (const xml::Attribute& attribute : cursor().attributes()) {
    record_.fields.push_back({.path = paths_.child(started.path, true, attribute.name->qualified),
                              .is_attribute = true,
                              .start = record_.attributes.size(),
                              .size = attribute.value.size()});
    record_.attributes += attribute.value;
    started.has_attributes = true;
  }
  started.inner_fields = record_.fields.size();
  open_.push_back(started);
  if (record_.bytes() > max_buffer_)
    throw LimitError("the fields of one row take more than " + remedy::max_buffer() + "; " +
                     remedy::columns());
}

void FieldReader::text(std::string_view piece) {
  record_.text += piece;
  Open& parent = open_.back();
  parent.has_text = parent.has_text || piece.find_first_not_of(" \t\r\n") != std::string_view::npos;
}

void FieldReader::end_element(std::uint32_t /*depth*/) {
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
