// Seeded random input: the vector kernels against the scalar ones, and the tokenizer against expat.
#include <expat.h>

#include <memory>
#include <random>
#include <vector>

#include "tests/xml/transcript.hpp"
#include "xml/text/kernels.hpp"

namespace xsift::xml::testing {
namespace {

template <typename Items>
auto pick(std::mt19937& random, const Items& items) {
  return items[random() % items.size()];
}

// All that the kernels say about a block, as numbers.
std::vector<std::size_t> findings(const Kernels& kernels, const std::string& block) {
  const std::string padded = "x]]" + block + std::string(BlockIndex::kPadding, '\0');
  const std::string_view text = std::string_view(padded).substr(BlockIndex::kBefore, block.size());
  BlockIndex index;
  index.reserve(text.size());
  kernels.scan(text, index);
  const std::string_view plain = text.substr(0, index.size);
  EXPECT_TRUE(index.has_references || plain.find('&') == std::string_view::npos);
  EXPECT_TRUE(!index.ascii || kernels.count_characters(plain) == plain.size());
  std::vector<std::size_t> all{index.size, index.line_ends, kernels.count_line_ends(text),
                               kernels.count_characters(text)};
  for (std::size_t i = 0; index.marks[i] != index.size; ++i) all.push_back(index.marks[i]);
  return all;
}

void expect_kernels_agree(const std::string& block) {
  const std::vector<std::size_t> expected = findings(available_kernels().back(), block);
  for (const Kernels& kernels : available_kernels()) {
    ASSERT_EQ(findings(kernels, block), expected) << kernels.name << ": " << ::testing::PrintToString(block);
  }
}

TEST(Kernels, AgreeOnRandomBlocks) {
  const std::vector<std::string_view> pieces{"<",     "<<<<<<", ">",      "]",
                                             "]]>",   "&",      "&lt;",   "&gt;",
                                             "&amp;", "&quot;", "&apos;", "&quos;",
                                             "&amp",  "&#65;",  "\n",     "\t",
                                             "é",     "€",      "😀",      "plain words and more of them"};
  std::mt19937 random(1);
  for (int round = 0; round < 2000 && !HasFailure(); ++round) {
    std::string block;
    for (auto count = random() % 80; count > 0; --count) block += pick(random, pieces);
    if (!block.empty() && round % 2 == 0) block[random() % block.size()] = static_cast<char>(random());
    expect_kernels_agree(block);
  }
}

TEST(Kernels, AgreeOnWhatCrossesTheEdgeOfAStretch) {
  constexpr std::size_t kStretch = 4096;
  for (const char* piece :
       {"é", "😀", "\xC3", "\xF0\x9F\x98", "\x01", "\r", "]]>", "&quot;", "&quot", "<\n<"}) {
    for (std::size_t before = kStretch - 7; before <= kStretch; ++before) {
      for (const std::size_t after : {0, 1, 5000})
        expect_kernels_agree(std::string(before, 'x') + piece + std::string(after, '\n'));
    }
  }
}

TEST(Kernels, AgreeOnEveryByteInAPredefinedReference) {
  for (const std::string_view reference : {"&lt;", "&gt;", "&amp;", "&quot;", "&apos;"}) {
    for (std::size_t place = 1; place <= reference.size(); ++place) {
      for (int byte = 0; byte < 256 && !HasFailure(); ++byte) {
        std::string block = std::string(reference) + "xx";
        block[place] = static_cast<char>(byte);
        expect_kernels_agree(block);
      }
    }
  }
}

TEST(Kernels, FindTheFirstOccurrence) {
  std::mt19937 random(1);
  const auto letters = [&](std::size_t size) {
    std::vector<char> text(size);  // of the exact size, so that the sanitizers see a read past it
    for (char& letter : text) letter = random() % 8 == 0 ? 'b' : 'a';
    return text;
  };
  for (int round = 0; round < 3000; ++round) {
    const std::vector<char> text = letters(random() % 120);
    const std::vector<char> wanted = letters(random() % 40);
    const std::string_view haystack(text.data(), text.size());
    const std::string_view needle = std::string_view(wanted.data(), wanted.size());
    for (const Kernels& kernels : available_kernels()) {
      ASSERT_EQ(kernels.find(haystack, needle), haystack.find(needle))
          << kernels.name << ' ' << haystack << ' ' << needle;
    }
  }
}

TEST(Kernels, CopyLinesWithoutTheirCarriageReturns) {
  std::mt19937 random(1);
  std::size_t joined = 0;
  for (int round = 0; round < 1000; ++round) {
    std::string source;
    while (source.size() < 900)
      source += random() % 90 == 0 ? (round % 2 == 0 ? "\r" : "é")
                                   : std::string(random() % (1 + round % 50), 'x') + "\r\n";
    for (const Kernels& kernels : available_kernels()) {
      std::vector<char> out(source.size());
      CopiedLines copied{};
      kernels.copy_lines(source, out.data(), false, copied);
      std::string expected;
      std::vector<std::uint32_t> ends;
      for (std::size_t i = 0; i < copied.read; ++i) {
        if (source[i] == '\r') ends.push_back(expected.size() + 1), ++i;
        ASSERT_TRUE(i < copied.read && (source[i] == 'x' || source[i] == '\n')) << kernels.name;
        expected += source[i];
      }
      ASSERT_EQ(std::string_view(out.data(), copied.read - copied.joined), expected) << kernels.name;
      ASSERT_EQ(std::vector(copied.ends.begin(), copied.ends.begin() + copied.joined), ends) << kernels.name;
      joined += copied.joined;
    }
  }
  EXPECT_EQ(joined > 0, available_kernels().size() > 1);
}

TEST(Kernels, AgreeOnEveryLeadByteAtTheEdgeOfAChunk) {
  std::size_t round = 0;
  for (int lead = 0; lead < 256 && !HasFailure(); ++lead) {
    for (const int second : {0x41, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC2}) {
      for (const char* tail : {"", "\xBD", "\xBE", "\xBF", "\x80\x80"}) {
        std::string block(58 + round++ % 7, 'x');
        block.append({static_cast<char>(lead), static_cast<char>(second)}).append(tail).append(70, 'x');
        expect_kernels_agree(block);
      }
    }
  }
}

// Expat's messages in the notation of transcript.hpp, or "!" if it rejects the document.
std::string expat_messages(const std::string& document) {
  struct Notes {
    std::string messages;
    std::string text;
    static std::string& after_text(void* data) {
      Notes& notes = *static_cast<Notes*>(data);
      if (!notes.text.empty()) notes.messages.append("'").append(notes.text).append("'");
      notes.text.clear();
      return notes.messages;
    }
  } notes;
  const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(XML_ParserCreate("UTF-8"),
                                                                            XML_ParserFree);
  XML_SetUserData(parser.get(), &notes);
  XML_SetElementHandler(
      parser.get(),
      [](void* data, const char* name, const char** attributes) {
        std::string& out = Notes::after_text(data).append("(").append(name);
        for (; *attributes != nullptr; attributes += 2) {
          out.append(" ").append(attributes[0]).append("=").append(attributes[1]);
        }
        out += ';';
      },
      [](void* data, const char*) { Notes::after_text(data) += ')'; });
  XML_SetCharacterDataHandler(parser.get(), [](void* data, const char* text, int size) {
    static_cast<Notes*>(data)->text.append(text, static_cast<std::size_t>(size));
  });
  XML_SetCommentHandler(parser.get(), [](void* data, const char* text) {
    Notes::after_text(data).append("#").append(text).append(";");
  });
  XML_SetProcessingInstructionHandler(parser.get(), [](void* data, const char* target, const char* text) {
    Notes::after_text(data).append("?").append(target).append("=").append(text).append(";");
  });
  const bool accepted =
      XML_Parse(parser.get(), document.data(), static_cast<int>(document.size()), 1) == XML_STATUS_OK;
  return accepted ? notes.messages : "!";
}

// Names repeat, so that the walk meets them in its cache. Expat has the fourth edition's names, so the only
// non-ASCII characters are those on which the editions agree, and a root that is never mutated keeps it one
// document.
std::string mutated_document(std::mt19937& random) {
  const std::vector<std::string_view> parts{
      "<a x='1' yy=\"2\">t</a>",
      "<a yy='&lt;\"' x=\"it's\"/>",
      "<b><a\n   x='é' /></b>",
      "<b>&amp;&#233;×\r\n</b>",
      "<a x=\"1\" yy=\"'\"><b></b><b x=\"\" /><bb>t</bb></a>",
      "<b yy=\"a value that is long enough to reach past one word of quote bits, and more\"\tx=\"\"/>",
      "<![CDATA[<]]]>",
      "<!-- c - d -->",
      "<?p q?>",
      "<a x='a value that is long enough to reach past one word of quote bits' yy=''></a>"};
  const std::vector<std::string_view> splinters{"<", ">", "/",    "'",     "\"", "=",   " ",
                                                "&", ";", "]]>",  "--",    "?>", "\r",  "x",
                                                "é", "×", "\x01", " x=''", "\n", "\xFF"};
  std::string body;
  for (int i = 0; i < 6; ++i) body += pick(random, parts);
  for (auto edits = random() % 3; edits > 0; --edits) {
    const std::size_t place = random() % body.size();
    const std::size_t removed = random() % 3;
    body.replace(place, removed, random() % 4 == 0 ? "" : pick(random, splinters));
  }
  return "<root>" + body + "</root>";
}

TEST(Tokenizer, AgreesWithExpatAndWithItselfOnMutatedDocuments) {
  std::mt19937 random(2);
  const Script detailed{.offsets = true, .record_all = true};
  constexpr int kRounds = 2000;
  int rejected = 0;
  for (int round = 0; round < kRounds && !HasFailure(); ++round) {
    const std::string document = mutated_document(random);
    SCOPED_TRACE(document);
    const Transcript ours = transcribe(document, {.options = {.strict = true}});
    EXPECT_EQ(ours.cause.empty() ? ours.messages : "!", expat_messages(document)) << ours.cause;
    EXPECT_EQ(transcribe(document, {.everywhere = 0, .options = {.strict = true}}).cause, ours.cause);
    rejected += ours.cause.empty() ? 0 : 1;

    const Transcript whole = transcribe(document, detailed);
    const Transcript unheard = transcribe(document, {.everywhere = 0});
    EXPECT_EQ(unheard.cause, whole.cause);
    on_every_target([&] {
      EXPECT_EQ(transcribe(document, detailed, 0, 1 + random() % 150), whole);
      EXPECT_EQ(transcribe(document, {.everywhere = 0}), unheard);
    });
  }
  EXPECT_GT(rejected, kRounds / 4);
  EXPECT_LT(rejected, kRounds * 3 / 4);
}

// The scan stops listing quotes at the end of a stretch in which they seem to be text.
TEST(Tokenizer, ReadsAttributesPastTheListOfQuotes) {
  for (std::size_t size = 3990; size < 4100 && !HasFailure(); ++size) {
    const std::string document =
        "<r><a x=\"0\" y=\"0\"/>" + std::string(size, '"') + "<a x=\"1\" y=\"22\"/>\"<a x=\"'\" y='\"'/></r>";
    const std::string expected = expat_messages(document);
    ASSERT_NE(expected, "!");
    on_every_target([&] { EXPECT_EQ(transcribe(document, {}).messages, expected); });
  }
}

}  // namespace
}  // namespace xsift::xml::testing
