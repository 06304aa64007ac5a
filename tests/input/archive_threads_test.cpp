// The members of an archive must be the same, faults included, for every number of threads.

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "input/archive/archive.hpp"
#include "input/unpack.hpp"
#include "tests/input/new_threads.hpp"
#include "tests/input/packers.hpp"
#include "xsift/error.hpp"

namespace xsift::test {
namespace {

struct MemberToPack {
  std::string path;
  unsigned method = 0;
  std::string content;
  std::string packed;
};

std::string zip_numbers(std::initializer_list<std::pair<std::size_t, unsigned>> numbers_and_sizes) {
  std::string bytes;
  for (auto [number, size] : numbers_and_sizes) {
    for (; size != 0; --size, number >>= 8U) bytes += static_cast<char>(number & 0xffU);
  }
  return bytes;
}

std::string zip_of(const std::vector<MemberToPack>& members) {
  std::string data;
  std::string directory;
  for (const MemberToPack& member : members) {
    const uLong crc =
        crc32_z(0, reinterpret_cast<const Bytef*>(member.content.data()), member.content.size());
    const std::string fields = zip_numbers({{20, 4},
                                            {member.method, 6},
                                            {crc, 4},
                                            {member.packed.size(), 4},
                                            {member.content.size(), 4},
                                            {member.path.size(), 4}});
    directory +=
        "PK\1\2" + zip_numbers({{20, 2}}) + fields + zip_numbers({{0, 10}, {data.size(), 4}}) + member.path;
    data += "PK\3\4" + fields + member.path + member.packed;
  }
  return data + directory + "PK\5\6" +
         zip_numbers(
             {{0, 4}, {members.size(), 2}, {members.size(), 2}, {directory.size(), 4}, {data.size(), 6}});
}

std::string tar_of(const std::string& path, const std::string& content) {
  const auto octal = [](std::size_t number, std::size_t digits) {
    std::string text(digits, '0');
    for (; number != 0; number /= 8) text[--digits] = static_cast<char>('0' + number % 8);
    return text;
  };
  std::string header(512, '\0');
  header.replace(0, path.size(), path);
  for (const std::size_t field : {100, 108, 116, 136}) header.replace(field, 7, octal(0, 7));
  header.replace(124, 11, octal(content.size(), 11));
  header.replace(148, 9, "        0");
  header.replace(257, 8, std::string("ustar") + '\0' + "00");
  std::size_t sum = 0;
  for (const unsigned char byte : header) sum += byte;
  header.replace(148, 7, octal(sum, 6) + '\0');
  return header + content + std::string(1024 + (512 - content.size() % 512) % 512, '\0');
}

struct MembersRead {
  std::vector<std::string> contents;  // each followed by its fault, and then any fault of the archive
  std::size_t most_threads = 0;
};

// Reads each member as the engine does, but leaves it after `most` bytes, and skips those named *.skip.
MembersRead read_members(std::string_view bytes, bool piped, unsigned threads, std::size_t most = SIZE_MAX) {
  auto source = input::memory_source(bytes);
  if (piped) {
    source = input::function_source(
        [file = std::shared_ptr(std::move(source))](std::span<char> space) { return file->read(space); },
        [] { return true; });
  }
  const NewThreads started;
  MembersRead result;
  std::vector<char> space(threads == 2 ? 5000 : 100'000);
  try {
    const auto packing = bytes.starts_with("PK") ? input::Packing::zip : input::Packing::tar;
    const auto archive = input::open_archive(std::move(source), packing, 0, threads);
    while (const auto path = archive->next()) {
      std::string& content = result.contents.emplace_back();
      if (path->ends_with(".skip")) continue;
      const auto member = input::unpack(input::member_source(*archive), 0, threads);
      try {
        while (const std::size_t size =
                   member->read(std::span(space).first(std::min(space.size(), most - content.size())))) {
          content.append(space.data(), size);
          if (content.size() == most) break;
        }
      } catch (const InputError& error) {
        content += error.what();
      }
      result.most_threads = std::max(result.most_threads, started.count());
    }
  } catch (const InputError& error) {
    result.contents.emplace_back(error.what());
  }
  return result;
}

// Threads take small members in batches, and large ones a stretch at a time. Some they leave to the reader.
std::vector<MemberToPack> assorted_members() {
  const std::string records = numbered_records(400'000);
  const std::string large = records + std::string(4'500'000, ' ') + records;
  const std::string packed = as_deflate(large);
  std::vector<MemberToPack> members{{"large.xml", 8, large, packed}, {"large.skip", 8, large, packed}};
  for (std::size_t index = 0; index < 100; ++index) {
    const std::string text = records.substr(index, index * index % 3000);
    members.push_back({std::to_string(index) + ".xml", index % 3 == 0 ? 0U : 8U, text,
                       index % 3 == 0 ? text : as_deflate(text)});
  }
  const std::string unlikely = "no markup" + records;
  members.push_back({"unlikely.bin", 8, unlikely, as_deflate(unlikely)});
  members.push_back({"deflate64.xml", 9, records, as_deflate(records, 1, Z_HUFFMAN_ONLY)});
  members.push_back({"zstd.xml", 93, large, in_a_row(as_zstd, large, 200'000)});
  members.push_back({"last.xml", 8, records, as_deflate(records)});
  return members;
}

TEST(ArchiveThreads, AZipFileGivesItsMembersInOrder) {
  const std::vector<MemberToPack> members = assorted_members();
  const std::string zip = zip_of(members);
  for (const std::size_t most : {SIZE_MAX, std::size_t{70'000}}) {
    std::vector<std::string> expected;
    expected.reserve(members.size());
    for (const MemberToPack& member : members)
      expected.push_back(member.path.ends_with(".skip") ? "" : member.content.substr(0, most));
    for (const unsigned threads : {1, 2, 16}) {
      const MembersRead read = read_members(zip, false, threads, most);
      EXPECT_TRUE(read.contents == expected) << threads << " threads";
      EXPECT_EQ(read.most_threads > 0, threads > 1);
    }
  }
}

TEST(ArchiveThreads, ADamagedZipGivesTheSameBytesAndErrorsForEveryThreadCount) {
  std::mt19937 random(1);
  const std::string sound = zip_of(assorted_members());
  const MembersRead undamaged = read_members(sound, false, 1);
  for (int round = 0; round < 6; ++round) {
    std::string zip = sound;
    // A flipped bit mostly shows only in the CRC, and a run of ones breaks the codes.
    for (int fault = 0; fault < 6; ++fault) {
      flip_bit(zip, random() % (zip.size() * 8));
      zip.replace(random() % (zip.size() - 20'000), 200, 200, '\xff');
    }
    const MembersRead expected = read_members(zip, false, 1);
    EXPECT_FALSE(expected.contents == undamaged.contents);
    EXPECT_TRUE(read_members(zip, false, round % 2 == 0 ? 2 : 16).contents == expected.contents)
        << "round " << round;
  }
}

TEST(ArchiveThreads, TheBlocksOfACompressedMemberAreDecodedSideBySide) {
  const std::string text = std::string(1'100'000, ' ') + numbered_records(600'000);
  const std::string packed = as_bzip2(text);
  for (const std::string& archive :
       {zip_of({{"a.xml", 12, text, packed}}), zip_of({{"a.xml.bz2", 0, packed, packed}}),
        tar_of("a.xml.bz2", packed)}) {
    for (const bool piped : {false, true}) {
      const MembersRead read = read_members(archive, piped, 3);
      EXPECT_TRUE(read.contents == std::vector{text});
      EXPECT_GE(read.most_threads, 3U);
    }
    // Reading ahead meets the cut even where the reader leaves the member before it.
    const std::string_view cut = std::string_view(archive).substr(0, archive.size() - 5000);
    for (const std::size_t most : {SIZE_MAX, std::size_t{1'200'000}})
      EXPECT_TRUE(read_members(cut, true, 3, most).contents == read_members(cut, true, 1, most).contents);
  }
}

}  // namespace
}  // namespace xsift::test
