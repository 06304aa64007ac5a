#include "runtime/xquery/constructed_node.hpp"

#include <optional>
#include <utility>

#include "runtime/context/xml_lang.hpp"
#include "runtime/tree/tree_store.hpp"
#include "xml/snippet_reader.hpp"

namespace xsift::runtime {

using compiler::Axis;

// Reads XML into a tree in which every node has its value, and every element its own XML.
class NodeMaker::TreeReader final : private xml::SnippetReader {
 public:
  TreeReader() : SnippetReader(xml::kAnyElement | xml::kTextNodes | xml::kComments | xml::kInstructions) {}

  // A document's children go directly below the tree's root, and so does an element.
  void read(const Item& item, Tree& tree) {
    tree_ = &tree;
    is_document_ = item.kind == Kind::root;
    text_.clear();
    markup_.clear();
    read_snippet(item.xml, is_document_);
  }

 private:
  struct Open {
    std::size_t text_start;
    std::size_t markup_start;
    std::size_t name_size;
    std::shared_ptr<const std::string> declarations;
  };

  void open(compiler::Kinds kind, const xml::Name* name, const xml::Attribute* attribute = nullptr) {
    tree_->open(
        {.kind = kind, .name = name, .attribute = attribute, .language = language_, .cursor = &cursor()});
  }

  void add_leaf(compiler::Kinds kind, const xml::Name* name, std::string_view value,
                const xml::Attribute* attribute = nullptr) {
    open(kind, name, attribute);
    tree_->set_value(tree_->close(), std::string(value));
  }

  void start_element(const xml::Name& name, std::uint32_t depth) override {
    if (is_document_ && depth == kTopDepth) return;
    cursor().want_end(depth);
    cursor().record();
    open_.push_back({text_.size(), markup_.size(), name.qualified.size(), cursor().inherited_declarations()});
    language_ = languages_.enter(cursor(), depth);
    open(compiler::kElement, &name);
    std::vector<xml::Binding> bindings = cursor().bindings();
    bindings.insert(bindings.begin(), {"xml", "http://www.w3.org/XML/1998/namespace"});
    for (const xml::Binding& binding : bindings) {
      const xml::Name prefix{binding.prefix};
      add_leaf(compiler::kNamespace, &prefix, binding.uri);
    }
    for (const xml::Attribute& attribute : cursor().attributes())
      add_leaf(compiler::kAttribute, attribute.name, attribute.value, &attribute);
  }

  void end_element(std::uint32_t depth) override {
    cursor().flush();
    const Open ended = std::move(open_.back());
    open_.pop_back();
    if (open_.empty()) cursor().stop_recording();
    language_ = languages_.leave(depth);
    std::string xml = markup_.substr(ended.markup_start);
    if (ended.declarations) xml.insert(1 + ended.name_size, *ended.declarations);
    const NodeId node = tree_->close();
    tree_->set_value(node, text_.substr(ended.text_start));
    tree_->set_xml(node, std::move(xml));
  }

  void start_text(std::uint32_t /*depth*/) override { text_start_ = text_.size(); }
  void text(std::string_view piece) override { text_ += piece; }
  void end_text() override {
    add_leaf(compiler::kText, nullptr, std::string_view(text_).substr(text_start_));
  }
  void comment(std::string_view content, std::uint32_t /*depth*/) override {
    add_leaf(compiler::kComment, nullptr, content);
  }
  void instruction(std::string_view target, std::string_view content, std::uint32_t /*depth*/) override {
    const xml::Name name{target};
    add_leaf(compiler::kInstruction, &name, content);
  }
  void markup(std::string_view bytes) override { markup_ += bytes; }

  Tree* tree_ = nullptr;
  bool is_document_ = false;
  std::vector<Open> open_;
  std::string text_;
  std::size_t text_start_ = 0;
  std::string markup_;
  XmlLang languages_;
  std::string_view language_;
};

// Its node 0 is the one that was made, and the others are inside that.
class NodeMaker::Constructed final : public NodeStore {
 public:
  Constructed(NodeMaker& maker, const Item& item)
      : NodeStore(++maker.made_), maker_(maker), item_(item), charge_(maker.budget_, maker.holder_) {
    charge_.add(sizeof(Constructed) + item_.bytes());
  }

  [[nodiscard]] Item view(NodeId node) const override {
    Item item = node == 0 ? item_.view() : inside().store.view(node + inside().top);
    item.offset = item.line = 0;
    return item;
  }

  [[nodiscard]] std::string_view language(NodeId node) const override {
    return item_.view().has_children() ? inside().store.language(node + inside().top) : "";
  }

  [[nodiscard]] std::vector<NodeId> along(NodeId node, Axis axis,
                                          const compiler::NodeTest& test) const override {
    const Item own = item_.view();
    if (!own.has_children()) {
      const bool has_self =
          axis == Axis::self || axis == Axis::descendant_or_self || axis == Axis::ancestor_or_self;
      const NodeName name{own.name, own.uri, {}, static_cast<std::uint32_t>(own.name.find(':') + 1)};
      const bool has_kind = (test.kinds & (1U << static_cast<unsigned>(own.kind))) != 0;
      return std::vector<NodeId>(has_self && has_kind && name.passes(test) ? 1 : 0);
    }
    const NodeId top = inside().top;
    std::vector<NodeId> found = inside().store.along(node + top, axis, test);
    std::erase_if(found, [top](NodeId one) { return one < top; });
    for (NodeId& one : found) one -= top;
    return found;
  }

 private:
  // A tree that only grows numbers its nodes in document order, so an element's own node comes after the
  // root.
  struct Inside {
    Inside(NodeMaker& maker, bool is_document)
        : budget(kUnlimited, [] {}),
          tree(budget, maker.holder_, [](NodeId /*node*/) {}),
          top(is_document ? 0 : 1) {}

    Budget budget;  // a tree gives nothing back when it goes, so its bytes are charged in one sum
    Tree tree;
    TreeStore store{tree};
    NodeId top;
  };

  const Inside& inside() const {
    if (inside_) return *inside_;
    auto made = std::make_unique<Inside>(maker_, item_.view().kind == Kind::root);
    // Held aside, so that one which throws is dropped.
    std::unique_ptr<TreeReader> reader = std::move(maker_.reader_);
    if (!reader) reader = std::make_unique<TreeReader>();
    reader->read(item_.view(), made->tree);
    maker_.reader_ = std::move(reader);
    charge_.add(made->budget.peak());
    inside_ = std::move(made);
    return *inside_;
  }

  NodeMaker& maker_;
  KeptItem item_;
  mutable Charge charge_;
  mutable std::unique_ptr<Inside> inside_;
};

NodeMaker::NodeMaker(Budget& budget, std::string_view holder) : budget_(budget), holder_(holder) {}
NodeMaker::~NodeMaker() = default;

Node NodeMaker::make(const Item& item) { return {std::make_shared<Constructed>(*this, item), 0}; }

}  // namespace xsift::runtime
