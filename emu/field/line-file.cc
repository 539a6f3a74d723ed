#include "line-file.h"

#include <fcntl.h>

namespace ns3::manet6
{

LineFile::LineFile(std::filesystem::path path)
    : m_path(std::move(path)),
      m_file(open(m_path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, 0666))
{
    Require(m_file >= 0, "write", m_path);
}

LineFile::~LineFile()
{
    fdatasync(m_file);
}

void
LineFile::Append(const std::string& lines)
{
    // A short line might still fit after a long one has failed, and would hide the hole.
    ssize_t written = m_error ? -1 : write(m_file, lines.data(), lines.size());
    if (written != static_cast<ssize_t>(lines.size()))
    {
        m_error = m_error ? m_error : written < 0 ? errno : ENOSPC;
        Require(ftruncate(m_file, m_size) == 0, "write", m_path);
        errno = m_error;
        Require(false, "write", m_path);
    }
    m_size += written;
}

// A disk may take many milliseconds, which must not hold up the flows.
void
LineFile::Sync()
{
    if (!m_syncing.valid() ||
        m_syncing.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
    {
        m_syncing = std::async(std::launch::async, fdatasync, int{m_file});
    }
}

} // namespace ns3::manet6
