using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;
using NetDaemon.Cli.Common;

namespace NetDaemon.Cli.Commands.Data;

/// <summary>A file for its owner alone, which gets its name only when it is whole and on disk.</summary>
internal sealed class PendingFile : IDisposable
{
    private readonly string _path;
    private readonly string _folder;
    private readonly bool _replaces;

    public PendingFile(string path, bool replaces)
    {
        (_path, _replaces) = (Paths.Writable(path), replaces);
        _folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? path;
        var obstacle = _folder == "/dev" ? $"{path} is a device; name a file."
            : !replaces && Path.Exists(path) ? $"{path} exists; --force replaces it."
            : null;
        Stream = obstacle is null ? Create() : throw new FailureException(obstacle);
    }

    public FileStream Stream { get; }

    public void Commit()
    {
        Stream.Flush(flushToDisk: true);
        Stream.Dispose();
        File.Move(Stream.Name, _path, _replaces);

        // The new name is in the folder, which .NET cannot open by itself.
        if (!OperatingSystem.IsWindows() && Open(Encoding.UTF8.GetBytes($"{_folder}\0"), 0) is >= 0 and var descriptor)
        {
            using var folder = new SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(folder);
        }
    }

    public void Dispose()
    {
        Stream.Dispose();
        File.Delete(Stream.Name);
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);

    private FileStream Create()
    {
        // With no buffer, a full disk fails a write, and not the cleaning up.
        var options =
            new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, BufferSize = 0 };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        try
        {
            return new FileStream(Path.Combine(_folder, $".netd-{Guid.NewGuid():N}.partial"), options);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new FailureException($"The folder {_folder} cannot be written: permission denied.", error);
        }
    }
}
