// The nodes that a set of queries may select, in the order of the input and with their places in it.
//
//   //a[b] on <r><a>…<b/></a>     <a> gets a mark at its start tag, whose verdict turns true at <b/>
//
// It stands in front of the network, and takes its candidates. Each marked node has two steps in one queue,
// its start and its end. A subclass takes the steps from the front as their verdicts allow, and the input
// waits behind the first that it cannot take yet.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/pool.hpp"
#include "edit/source/rewrite_sink.hpp"

namespace xsift::edit {

struct Mark {
  static constexpr std::uint32_t kOnNode = UINT32_MAX;

  std::uint32_t query = 0;
  runtime::Truth verdict = runtime::Truth::unknown;
  std::uint32_t attribute = kOnNode;   // or its place in MarkedNode::attributes
  std::optional<std::string> value{};  // for a query that has values
};

struct MarkedAttribute {
  std::uint32_t index = 0;                     // among those of its element
  std::optional<xml::AttributePlaces> places;  // none for a default from the DTD, or in an entity
  std::string name;
};

// An element counts as marked if one of its attributes is. A top-level element always does.
struct MarkedNode {
  compiler::Kinds kind = 0;
  std::uint32_t depth = 0;
  std::string name;
  Position position;
  Spelling* spelling = nullptr;
  bool is_in_entity = false;  // in whole or in part. Its places are then those of the reference
  xml::TagPlaces start;       // any node but an element has only a begin
  xml::TagPlaces end;         // and only an end
  std::uint64_t prologs = 0;  // as in xml::SourceMap
  std::vector<Mark> marks;
  std::vector<MarkedAttribute> attributes;

  // Only if a query needs names: all its attributes, with "" for a default, and the prefixes in scope.
  bool has_names = false;
  std::vector<std::string> attribute_names;
  std::vector<std::pair<std::string, std::string>> bindings;

  bool is_open = false;
  std::string default_declarations;  // only if a query renames it, since they then no longer apply
  bool marks_children = false;
  bool wants_end = true;  // a subclass may clear it when it takes the start
  std::uint32_t holders = 0;
};

// What a query's marks are for. The queries with marks come first in the set.
struct MarkRole {
  bool needs_names = false;
  bool renames = false;        // so it needs names where it selects an attribute
  bool drops_content = false;  // so what lies inside a selected element needs no marks
  // Another query, which gives one result for each node that this one selects.
  std::optional<std::uint32_t> values{};
};

class Marker : public Rewriting, private runtime::Watcher {
 public:
  // The sink counts the selected nodes, by query. The roles must outlast it.
  Marker(RewriteSink& sink, runtime::Results& results, const Query& query,
         const std::vector<MarkRole>& roles);

  xml::Label classify(const xml::Name& name) override { return network_->classify(name); }
  void start_input(xml::Cursor& cursor) override;
  // It writes what is decided, which is then everything.
  void end_input() override;
  void start_element(const xml::Name& name, std::uint32_t depth) override;
  void end_element(std::uint32_t depth) override;
  void start_text(std::uint32_t depth) override;
  void text(std::string_view piece) override { network_->text(piece); }
  void end_text() override;
  void comment(std::string_view content, std::uint32_t depth) override;
  void instruction(std::string_view target, std::string_view content, std::uint32_t depth) override;
  void markup(std::string_view bytes) override { network_->markup(bytes); }

  bool describe_rest(std::string& out) const override;
  void begin_chunk() override;
  [[nodiscard]] bool may_take_over() const override;
  void take_over(xml::Handler& earlier) override;

 protected:
  // Each returns false if it has to wait, and is then called again after a later block.
  virtual bool take_start(MarkedNode& node) = 0;
  virtual bool take_end(MarkedNode& node) = 0;
  // No step that is still to be taken begins before this offset.
  virtual void pass_to(std::uint64_t offset) = 0;

  void write_decided() override;
  [[nodiscard]] std::string reason_for_holding() const override;

  // If it is set, each element counts as marked unless it is inside one that was selected at its start tag.
  bool marks_ancestors_ = false;

 private:
  struct Step {
    std::uint32_t node;
    bool is_end;
  };

  struct MarkPlace {
    std::uint32_t node;
    std::uint32_t mark;
  };

  // It waits for the verdict on a mark, or on so many nodes that are only counted, if the place has no node.
  struct Watch {
    MarkPlace place;
    std::uint32_t query;
    std::uint64_t count;
  };

  // The latest watch for nodes of a query that are only counted.
  struct Tally {
    runtime::Formula formula = runtime::kFalse;
    std::uint32_t token = kNone;
  };

  struct Valued {
    std::deque<MarkPlace> marks;
    std::deque<std::string> values;
  };

  void offer(std::uint32_t query, runtime::Formula formula, const runtime::Message& message) override;
  void determined(std::uint32_t token, bool value) override;
  // A simplified formula may give its number to another.
  void regroup() override { tallies_.assign(tallies_.size(), {}); }

  std::uint32_t current_node(compiler::Kinds kind, std::uint32_t depth, std::string_view name);
  void add_mark(std::uint32_t index, Mark mark, runtime::Formula formula);
  void count_only(std::uint32_t query, runtime::Formula formula);
  void note_selected(std::uint32_t index, const Mark& mark);
  [[nodiscard]] bool has_open_marks() const;
  std::uint32_t mark_attribute(MarkedNode& node, const xml::Attribute& attribute);
  void note_names(MarkedNode& node);
  void end_node(const xml::TagPlaces& end);
  void end_markup();
  void pair_values();
  void drop(std::uint32_t node);

  std::unique_ptr<xml::Handler> network_;
  const std::vector<MarkRole>& roles_;
  std::uint32_t watcher_;
  Pool<MarkedNode> nodes_;
  Pool<Watch> watched_;
  std::vector<Tally> tallies_;     // by query
  std::uint32_t dropped_ = kNone;  // the outermost open element whose content is known to go
  std::deque<Step> steps_;
  std::vector<std::uint32_t> open_;
  std::vector<Valued> valued_;                    // by the query of the marks
  std::vector<std::uint32_t> marked_attributes_;  // for each attribute of the current tag, its place or kNone
  std::uint32_t current_ = kNone;                 // the node of the current message, once it is marked
  const xml::Name* element_ = nullptr;            // in start_element
};

}  // namespace xsift::edit
