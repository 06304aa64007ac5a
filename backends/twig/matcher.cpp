// α(v) is the set of query nodes q whose subtree Q[q] embeds in the document's subtree T[v]. δ(q) = v says
// that q is satisfied as a child of v: a d-child that is in α of a child of v, or a c-child that embeds at
// one. At the end of v, a node with v's label joins α(v) if δ is v for all of its children. If it is a root,
// v is a result.
//
//   //a[b][.//c] on <a><b><c/></b></a>     α(c) = {c}; α(b) = {b, c}; so δ(b) = δ(c) = a, and a is a result
//
// The paper keeps each child's α until the parent ends, and then sets δ. Here a child's α goes into the
// parent's set {q : δ(q) = v} as the child ends, so only open elements take memory. Only the d-children of an
// α can matter above the parent, so only they are passed on.
//
// For a c-child the paper asks that q be in α(vᵢ) and "match" vᵢ. We take that to mean that Q[q] embeds at vᵢ
// itself: by labels alone, //a[b/c] would select <a><b><b><c/></b></b></a>.
#include "backends/twig/matcher.hpp"

#include <algorithm>
#include <vector>

#include "runtime/values/value_reader.hpp"

namespace xsift::twig {
namespace {

// Compares the values of nested open elements with one text leaf.
class LeafReader final : runtime::ValueReader::Listener {
 public:
  LeafReader(const TextLeaf& leaf, runtime::Results& results)
      : reader_(leaf.reading, *this, results.rules(), results.budget(), "a text leaf") {}

  [[nodiscard]] bool idle() const { return equal_.empty(); }
  void open() {
    equal_.push_back(0);
    reader_.open();
  }
  void feed(std::string_view piece) { reader_.feed(piece); }
  // Whether the innermost element's value was equal.
  bool close() {
    reader_.close();
    const bool equal = equal_.back() != 0;
    equal_.pop_back();
    return equal;
  }

 private:
  void value_read(std::size_t index, runtime::Value&& value) override {
    equal_[index] = std::get<bool>(value) ? 1 : 0;
  }

  runtime::ValueReader reader_;
  std::vector<std::uint8_t> equal_;
};

class Matcher final : public xml::Handler {
 public:
  Matcher(const Tables& tables, runtime::Results& results)
      : tables_(tables),
        results_(results),
        formulas_(results.formulas()),
        words_(tables.d_children.size()),
        deltas_(words_),
        counts_(tables.counted.size()) {
    for (const TextLeaf& leaf : tables.texts) readers_.push_back(std::make_unique<LeafReader>(leaf, results));
  }

  xml::Label classify(const xml::Name& name) override {
    results_.saw(name);
    return tables_.labels.classify(name.local());
  }

  void start_input(xml::Cursor& cursor) override {
    results_.start_input(cursor);
    message_ = {.kind = compiler::kElement, .cursor = &cursor};
    frames_.push_back({0, 0});
    cursor.want_children(0, tables_.wanted_children);
    cursor.want_descendants(tables_.wanted_descendants);
    results_.release();
  }

  void end_input() override {
    for (std::uint32_t query = 0; query < counts_.size(); ++query) {
      if (tables_.counted[query]) results_.conclude(query, static_cast<double>(counts_[query]));
    }
    results_.end_input();
  }

  void start_element(const xml::Name& name, std::uint32_t depth) override {
    message_.name = &name;
    message_.depth = depth;
    const std::size_t first = checks_.size();
    if (name.label != runtime::kAnyName) match_label(name.label);
    match_label(runtime::kAnyName);
    if (checks_.size() > first) push_frame(depth, first);
    end_token();
  }

  void end_element(std::uint32_t depth) override {
    results_.end_node(depth, true);
    if (frames_.back().depth == depth) check_containment();
    end_token();
  }

  void text(std::string_view piece) override {
    results_.text(piece);
    for (LeafReader* reader : reading_) reader->feed(piece);
  }

  void markup(std::string_view bytes) override { results_.markup(bytes); }

  // No pattern asks for these.
  void start_text(std::uint32_t /*depth*/) override {}
  void end_text() override {}
  void comment(std::string_view /*content*/, std::uint32_t /*depth*/) override {}
  void instruction(std::string_view /*target*/, std::string_view /*content*/,
                   std::uint32_t /*depth*/) override {}

 private:
  // An open element that has the label of an inner query node. The others pass every α on unchanged.
  struct Frame {
    std::uint32_t depth;
    std::size_t first_check;
  };

  // A query node to be checked at the end of an open element.
  struct Check {
    const ElementNode* node;
    runtime::Formula variable;  // of the candidate, if there is one; else kFalse
  };

  // The set {q : δ(q) = v} of the innermost frame.
  Word* delta() { return &deltas_[(frames_.size() - 1) * words_]; }

  void match_label(std::uint32_t label) {
    for (const ElementNode& node : tables_.by_label[label]) {
      if (node.is_root && !node.descendant && message_.depth != 1) continue;
      if (!node.test.passes(message_)) continue;
      if (node.children.empty()) {
        match_leaf(node);
      } else {
        begin_check(node);
      }
    }
  }

  // The paper's bottom-element-check, which need not wait for the end tag.
  void match_leaf(const ElementNode& node) {
    if (!node.is_root) {
      set_delta(node, message_.depth);
    } else if (tables_.counted[node.query]) {
      ++counts_[node.query];
    } else {
      results_.offer(node.query, runtime::kTrue, message_);
    }
  }

  void begin_check(const ElementNode& node) {
    message_.cursor->want_children(message_.depth, node.wanted_children);
    message_.cursor->want_descendants(node.wanted_descendants);
    for (const std::uint32_t text : node.texts) {
      if (readers_[text]->idle()) reading_.push_back(readers_[text].get());
      readers_[text]->open();
    }
    runtime::Formula variable = runtime::kFalse;
    if (node.is_root && !tables_.counted[node.query]) {
      variable = formulas_.variable();
      formulas_.hold_open(variable);
      results_.offer(node.query, variable, message_);
    }
    checks_.push_back({&node, variable});
  }

  void push_frame(std::uint32_t depth, std::size_t first_check) {
    message_.cursor->want_end(depth);
    frames_.push_back({depth, first_check});
    if (deltas_.size() < frames_.size() * words_) {
      results_.budget().charge(words_ * sizeof(Word), "the twig pattern");
      deltas_.resize(frames_.size() * words_);
    }
  }

  // Q[node] embeds at the element at this depth, which is below the innermost frame.
  void set_delta(const ElementNode& node, std::uint32_t depth) {
    if (node.descendant || frames_.back().depth + 1 == depth) delta()[node.bit.word] |= node.bit.mask;
  }

  // The paper's general-containment-check. It leaves the frame's set empty for the next element.
  void check_containment() {
    const Frame frame = frames_.back();
    Word* const own = delta();
    frames_.pop_back();
    while (checks_.size() > frame.first_check) {
      check_element(checks_.back(), own, frame.depth);
      checks_.pop_back();
    }
    Word* const above = delta();
    for (std::size_t word = 0; word < words_; ++word) {
      above[word] |= own[word] & tables_.d_children[word];
      own[word] = 0;
    }
  }

  // The paper's element-check.
  void check_element(const Check& check, Word* own, std::uint32_t depth) {
    const ElementNode& node = *check.node;
    // Readers close in the reverse of the order in which they opened, so an idle one is the last of reading_.
    for (std::size_t i = node.texts.size(); i-- > 0;) {
      const std::uint32_t text = node.texts[i];
      const Bits bit = tables_.texts[text].bit;
      if (readers_[text]->close()) own[bit.word] |= bit.mask;
      if (readers_[text]->idle()) reading_.pop_back();
    }
    const bool embeds = std::ranges::all_of(
        node.children, [own](Bits bits) { return (own[bits.word] & bits.mask) == bits.mask; });
    if (check.variable != runtime::kFalse) {
      if (embeds) formulas_.witness(check.variable, runtime::kTrue);
      formulas_.drop_open(check.variable);
    } else if (embeds && node.is_root) {
      ++counts_[node.query];
    } else if (embeds) {
      set_delta(node, depth);
    }
  }

  void end_token() {
    formulas_.end_message();
    results_.release();
  }

  const Tables& tables_;
  runtime::Results& results_;
  runtime::Formulas& formulas_;
  runtime::Message message_;
  std::size_t words_;
  std::vector<Frame> frames_;  // the first is the root node's
  std::vector<Word> deltas_;   // words_ for each frame; all zero beyond the last
  std::vector<Check> checks_;
  std::vector<std::unique_ptr<LeafReader>> readers_;  // one for each of Tables::texts
  std::vector<LeafReader*> reading_;
  std::vector<std::uint64_t> counts_;
};

}  // namespace

std::unique_ptr<xml::Handler> make_matcher(const Tables& tables, runtime::Results& results) {
  return std::make_unique<Matcher>(tables, results);
}

}  // namespace xsift::twig
