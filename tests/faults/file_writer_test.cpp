// What a file's writer leaves behind, however it is ended.

#include "output/file/file_writer.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <iterator>
#include <map>
#include <string>
#include <utility>

#include "xsift/error.hpp"
#include "xsift/output.hpp"

namespace xsift::output {
namespace {

class FileWriting : public testing::Test {
 protected:
  using Files = std::map<std::string, std::string>;

  FileWriting() {
    std::filesystem::create_directory(folder_);
    std::ofstream(path_) << "old";
  }
  ~FileWriting() override { std::filesystem::remove_all(folder_); }

  [[nodiscard]] Files files() const {
    Files found;
    for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
      std::ifstream file(entry.path());
      found[entry.path().filename().string()].assign(std::istreambuf_iterator<char>(file), {});
    }
    return found;
  }

  std::filesystem::path folder_ = testing::TempDir() + "xsift-writing-" + std::to_string(::getpid());
  std::filesystem::path path_ = folder_ / "out";
};

TEST_F(FileWriting, ClosingAndCommittingMayBeRepeated) {
  OutputFile first(path_);
  const auto writer = first.writer();
  OutputFile file = std::move(first);
  writer("new");
  file.close();
  file.close();
  EXPECT_EQ(files(), (Files{{"out", "old"}, {"out.partial", "new"}}));
  EXPECT_THROW(file.write("late"), Error);
  file.commit();
  file.commit();
  EXPECT_EQ(files(), (Files{{"out", "new"}}));
}

TEST_F(FileWriting, TheDestructorCompletesTheStream) {
  FileWriter(path_, Compression::zstd, Staging::partial, 2).write("new");
  EXPECT_EQ(files(), (Files{{"out", "old"}, {"out.partial", compress_piece(Compression::zstd, "new")}}));
}

TEST_F(FileWriting, AScratchFileStaysOnlyIfItIsCommitted) {
  FileWriter(path_, Compression::none, Staging::scratch, 1).write("lost");
  EXPECT_EQ(files(), (Files{{"out", "old"}}));
  FileWriter file(path_, Compression::none, Staging::scratch, 1);
  file.write("new");
  file.commit();
  EXPECT_EQ(files(), (Files{{"out", "new"}}));
}

}  // namespace
}  // namespace xsift::output
