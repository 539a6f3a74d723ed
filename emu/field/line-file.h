// A file that grows line by line, and holds only whole lines whenever the program ends.
#ifndef MANET6_FIELD_LINE_FILE_H
#define MANET6_FIELD_LINE_FILE_H

#include "../device/system-api.h"

#include <filesystem>
#include <future>

namespace ns3::manet6
{

class LineFile
{
  public:
    /// The file must not exist yet.
    explicit LineFile(std::filesystem::path path);
    ~LineFile();
    LineFile(const LineFile&) = delete;
    LineFile& operator=(const LineFile&) = delete;

    /// Throws if the disk is full.
    void Append(const std::string& lines);

    /// Starts to write the lines so far to the disk, in case the battery runs out.
    void Sync();

  private:
    std::filesystem::path m_path;
    Descriptor m_file;
    off_t m_size{0};
    int m_error{0};
    std::future<int> m_syncing;
};

} // namespace ns3::manet6

#endif
