#include "edit/editor/editor.hpp"

#include <algorithm>
#include <utility>

#include "xml/events/escape.hpp"

namespace xsift::edit {
namespace {

using runtime::Truth;

[[noreturn]] void refuse_section_end(const Position& position) {
  throw InputError("without this node the text around it would have ']]>' in it, which is not well-formed",
                   position);
}

std::string escaped_text(const std::string& text) {
  std::string escaped;
  xml::append_escaped_text(escaped, text);
  return escaped;
}

void check_place(const MarkedNode& node) {
  if (node.kind == compiler::kRoot) refuse(node, "the root node cannot be edited; its element is /*");
  if (node.kind == compiler::kNamespace) refuse(node, "a namespace node cannot be edited");
  if (node.is_in_entity)
    refuse(node, "the edit falls inside the text of an entity, which other references may share");
}

}  // namespace

bool Editor::is_removed(const MarkedNode& node) const {
  return std::ranges::any_of(node.marks, [&](const Mark& mark) {
    return mark.verdict == Truth::yes && mark.attribute == Mark::kOnNode &&
           plan_.edits[mark.query].action <= Edit::Action::keep;
  });
}

// Children that are to be appended are not needed until the end.
bool Editor::is_ready(const MarkedNode& node, bool for_end) const {
  return std::ranges::all_of(node.marks, [&](const Mark& mark) {
    if (mark.verdict != Truth::yes) return mark.verdict == Truth::no;
    const bool can_wait =
        plan_.edits[mark.query].action == Edit::Action::append && !plan_.may_add_attributes[mark.query];
    return mark.value || !plan_.roles[mark.query].values || (can_wait && !for_end);
  });
}

bool Editor::take_start(MarkedNode& node) {
  node.wants_end = false;
  if (skipped_) return true;
  const bool goes = is_removed(node);
  node.wants_end = true;
  if (!goes && !is_ready(node, false)) return false;
  if (node.kind == compiler::kElement && node.depth == 1) count_top_level(node, !goes);
  node.wants_end =
      std::ranges::any_of(node.marks, [](const Mark& mark) { return mark.verdict == Truth::yes; });
  if (!node.wants_end) return true;
  check_place(node);
  if (goes) {
    splicer_.begin_removal(node.start.begin);
    skipped_ = node.depth;
    latest_ = node.position;
    return true;
  }
  changes_.gather(node, plan_);
  if (node.kind != compiler::kElement) {
    start_leaf(node);
    return true;
  }
  write_start_tag(node, changes_, plan_, splicer_);
  node.wants_end = changes_.own.is_any();
  if (changes_.own.value != nullptr && !node.start.is_empty) {
    splicer_.copy_to(node.start.end);
    splicer_.insert(encoded(node, escaped_text(*changes_.own.value)));
    skipped_ = node.depth;
  }
  return true;
}

// A comment or an instruction is written anew as a whole.
void Editor::start_leaf(const MarkedNode& node) {
  if (changes_.own.name != nullptr) refuse(node, "only an element or an attribute can be renamed");
  if (!changes_.own.appended.empty()) refuse(node, "only an element can be appended to");
  const std::string& value = *changes_.own.value;
  std::string markup;
  if (node.kind == compiler::kText) {
    markup = escaped_text(value);
  } else if (node.kind == compiler::kComment) {
    if (value.find("--") != std::string::npos || value.ends_with('-'))
      refuse(node, "a comment cannot have '--' in it, or end with '-'");
    markup = "<!--" + value + "-->";
  } else {
    if (value.find("?>") != std::string::npos)
      refuse(node, "a processing instruction cannot have '?>' in it");
    markup = "<?" + node.name + (value.empty() ? "" : " ") + value + "?>";
  }
  splicer_.copy_to(node.start.begin);
  insert_content(node, std::move(markup));
  skipped_ = node.depth;
  latest_ = node.position;
}

void Editor::insert_content(const MarkedNode& node, std::string markup) {
  if (markup.starts_with('\n') && splicer_.ends_in_return()) markup.replace(0, 1, "&#10;");
  splicer_.insert(encoded(node, markup));
}

bool Editor::take_end(MarkedNode& node) {
  // A text may run on into an entity.
  check_place(node);
  if (node.kind != compiler::kElement || is_removed(node)) {
    splicer_.skip_to(node.end.end);
    splicer_.end_removal();
  } else if (is_ready(node, true)) {
    end_element_of(node);
  } else {
    return false;
  }
  skipped_.reset();
  return true;
}

void Editor::end_element_of(const MarkedNode& node) {
  changes_.gather(node, plan_);
  const Change& change = changes_.own;
  std::string content = node.start.is_empty && change.value != nullptr ? escaped_text(*change.value) : "";
  for (const Mark* mark : change.appended) content += appended_content(*mark->value);
  if (node.start.is_empty) {
    if (content.empty()) return;
    splicer_.copy_to(node.start.close);
    splicer_.skip_to(node.start.end);
    splicer_.insert(
        encoded(node, ">" + content + "</" + (change.name != nullptr ? *change.name : node.name) + ">"));
    return;
  }
  skipped_ ? splicer_.skip_to(node.end.begin) : splicer_.copy_to(node.end.begin);
  insert_content(node, std::move(content));
  if (change.name == nullptr) return;
  splicer_.copy_to(node.end.begin + 2 * node.spelling->unit);
  splicer_.skip_to(node.end.name_end);
  splicer_.insert(encoded_name(node, *change.name));
}

void Editor::pass_to(std::uint64_t offset) {
  skipped_ ? splicer_.skip_to(offset) : splicer_.release_to(offset);
}

void Editor::write_decided() {
  try {
    Marker::write_decided();
  } catch (const output::SectionEndFormed&) {
    refuse_section_end(latest_);
  }
}

void Editor::count_top_level(const MarkedNode& node, bool is_kept) {
  if (node.prologs != std::exchange(prologs_, node.prologs)) {
    check_document();
    has_element_ = false;
    removed_root_.reset();
  }
  has_element_ = has_element_ || is_kept;
  if (!is_kept) removed_root_ = node.position;
}

void Editor::check_document() const {
  if (removed_root_ && !has_element_)
    throw InputError("the edit would leave a document without an element", *removed_root_);
}

void Editor::end_input() {
  Marker::end_input();
  check_document();
  splicer_.finish();
}

bool Editor::describe_rest(std::string& out) const {
  return (has_element_ || !splicer_.has_read()) && Marker::describe_rest(out);
}

void Editor::begin_chunk() {
  Marker::begin_chunk();
  prologs_ = source_map_->prologs();
  has_element_ = true;
}

}  // namespace xsift::edit
