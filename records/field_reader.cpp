#include "records/field_reader.hpp"

#include <algorithm>
#include <utility>

#include "base/wording.hpp"

namespace xsift::records {

using Role = Field::Role;

FieldReader::Path FieldReader::read(const runtime::Result& row, std::vector<Field>& fields,
                                    std::string& text) {
  fields_ = &fields;
  text_ = &text;
  unaligned_.reset();
  if (row.kind != Kind::element && row.kind != Kind::root) {
    const Path path = linked_ ? tree_.child(FieldTree::kTop, "rows") : FieldTree::kTop;
    if (linked_) fields.push_back({.path = path, .role = Role::start});
    fields.push_back({.path = path, .size = (text = row.content).size()});
    return path;
  }
  attributes_.clear();
  elements_.clear();
  owners_.clear();
  leaves_.clear();
  in_tags_.clear();
  has_repeat_ = false;
  ++row_;
  for (reader_.start(row); !reader_.at_end();) {
    const runtime::Token token = reader_.next();
    switch (token.kind) {
      case runtime::TokenKind::start: start_element(token); break;
      case runtime::TokenKind::attribute: attribute(token); break;
      case runtime::TokenKind::end: end_element(); break;
      case runtime::TokenKind::declaration: break;
      case runtime::TokenKind::text:
        text += token.value;
        open_.back().has_text = open_.back().has_text || std::ranges::any_of(token.value, [](char byte) {
                                  return byte != ' ' && byte != '\n' && byte != '\t' && byte != '\r';
                                });
    }
  }
  for (const std::size_t field : in_tags_) fields[field].start += text.size();
  text += attributes_;
  if (has_repeat_ && !linked_) align();
  return elements_[0].path;
}

FieldReader::Tally& FieldReader::tally(Path path) {
  if (path >= tallies_.size()) tallies_.resize(tree_.size());
  if (tallies_[path].row != row_) tallies_[path] = {.row = row_};
  return tallies_[path];
}

void FieldReader::add(Field field, std::uint32_t element) {
  fields_->push_back(field);
  owners_.push_back(element);
}

void FieldReader::start_element(const runtime::Token& token) {
  const auto uri = [&] { return reader_.name_of(token).uri; };
  const auto index = static_cast<std::uint32_t>(elements_.size());
  if (open_.empty()) {
    const Path path = linked_
                          ? tree_.child(FieldTree::kTop, false, token.name.empty() ? "rows" : token.name, uri)
                          : FieldTree::kTop;
    elements_.push_back({path, kNoElement, 0});
  } else {
    const std::uint32_t parent = open_.back().element;
    open_.back().has_children = true;
    const Path path = tree_.child(elements_[parent].path, false, token.name, uri);
    Tally& seen = tally(path);
    if (std::exchange(seen.last_parent, parent) == parent)
      has_repeat_ = seen.repeats = tree_.facts(path).repeats = true;
    elements_.push_back({path, parent, seen.elements++});
  }
  if (linked_) add({.path = elements_.back().path, .role = Role::start}, index);
  open_.push_back({.element = index, .text_start = text_->size(), .inner_fields = fields_->size()});
  check_size();
}

void FieldReader::attribute(const runtime::Token& token) {
  Open& owner = open_.back();
  const Path path = tree_.child(elements_[owner.element].path, true, token.name,
                                [&] { return reader_.name_of(token).uri; });
  in_tags_.push_back(fields_->size());
  add({.path = path, .start = attributes_.size(), .size = token.value.size()}, owner.element);
  attributes_ += token.value;
  owner.has_attributes = true;
  owner.inner_fields = fields_->size();
}

void FieldReader::check_size() const {
  if (fields_->size() * sizeof(Field) + text_->size() + attributes_.size() > max_buffer_)
    throw LimitError("the fields of one row take more than " + remedy::max_buffer() + "; " +
                     remedy::columns());
}

void FieldReader::end_element() {
  const Open ended = open_.back();
  open_.pop_back();
  const bool is_row = open_.empty();
  const Path path = elements_[ended.element].path;
  if (ended.has_children) tree_.note_children(path);
  if (is_row && ended.has_children && !ended.has_text) return;
  if (!is_row && ended.has_text) {
    for (; !leaves_.empty() && leaves_.back() >= ended.inner_fields; leaves_.pop_back())
      (*fields_)[leaves_.back()].role = Role::filler;
  }
  const bool is_bare = !(is_row || ended.has_attributes || ended.has_children);
  if (ended.has_text || is_bare) leaves_.push_back(fields_->size());
  add({.path = path,
       .role = ended.has_text ? Role::value
               : is_bare      ? Role::empty_leaf
                              : Role::filler,
       .start = ended.text_start,
       .size = text_->size() - ended.text_start},
      ended.element);
}

// A field lines up with the innermost element above it that repeats: its entry is at that element's ordinal.
void FieldReader::align() {
  for (std::uint32_t index = 1; index < elements_.size(); ++index) {
    Element& element = elements_[index];
    const Element& parent = elements_[element.parent];
    const bool repeats = tallies_[element.path].repeats;
    element.repeat = repeats ? index : parent.repeat;
    element.is_nested = parent.is_nested || (repeats && parent.repeat != kNoElement);
  }
  unpadded_.swap(*fields_);
  fields_->clear();
  owed_.clear();
  for (std::size_t index = 0; index < unpadded_.size(); ++index) {
    const Field& field = unpadded_[index];
    if (const Element& owner = elements_[owners_[index]]; owner.repeat != kNoElement) {
      const Element& repeat = elements_[owner.repeat];
      if (tally(field.path).entries == 0) owed_.emplace_back(field.path, tallies_[repeat.path].elements);
      pad(field.path, repeat.ordinal);
      ++tallies_[field.path].entries;
      if (owner.is_nested && field.role == Role::value && !unaligned_) unaligned_ = field.path;
    }
    fields_->push_back(field);
  }
  for (const auto& [path, entries] : owed_) pad(path, entries);
}

void FieldReader::pad(Path path, std::uint32_t entries) {
  if (tallies_[path].entries >= entries) return;
  fields_->insert(fields_->end(), entries - tallies_[path].entries, {.path = path, .role = Role::absent});
  tallies_[path].entries = entries;
  check_size();
}

}  // namespace xsift::records
