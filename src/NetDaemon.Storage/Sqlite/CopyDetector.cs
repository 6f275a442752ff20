using System.Runtime.InteropServices;
using System.Text;

namespace NetDaemon.Storage.Sqlite;

/// <summary>
/// Tells a folder that was left in its place from a copy, whose original may have gone on to later revisions. A small
/// file records when it and its neighbours were created, which no copy can keep. Moving a folder within its file
/// system, or changing its owner, keeps that.
/// </summary>
internal sealed class CopyDetector(DataFolder folder)
{
    public const string FileName = "netd.place";

    private string Record => Path.Combine(folder.FullPath, FileName);

    /// <summary>A folder without a record is taken for the original, since release 0.2.0 writes none.</summary>
    public bool IsCopy() =>
        File.Exists(Record) && File.ReadAllText(Record) != Describe(Record, File.GetLastWriteTimeUtc(Record));

    /// <summary>It is a new file each time, so that an older record that is written over it does not fit.</summary>
    public void Renew()
    {
        // Any file system can hold an even second, and no later write gets one of the past.
        var time = DateTime.UnixEpoch.AddSeconds((DateTimeOffset.UtcNow.ToUnixTimeSeconds() & ~1) - 2);
        var draft = $"{Record}.new";
        try
        {
            using (var file = File.OpenHandle(draft, FileMode.Create, FileAccess.Write))
            {
                RandomAccess.Write(file, Encoding.UTF8.GetBytes(Describe(draft, time)), 0);
                File.SetLastWriteTimeUtc(file, time);
                RandomAccess.FlushToDisk(file);
            }

            File.Move(draft, Record, overwrite: true);
        }
        catch (Exception error) when (
            error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            folder.Notices.Fault($"{FileName} may miss a copy", error);
        }
    }

    /// <summary>A file's time of birth, or else its inode. Only Linux has one that programs cannot set.</summary>
    private static string IdentityOf(string path)
    {
        const int CurrentFolder = -100, Inode = 0x100, Birth = 0x800;
        var found = new byte[256];
        if (!OperatingSystem.IsLinux()
            || !NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "statx", out _)
            || Statx(CurrentFolder, Encoding.UTF8.GetBytes($"{path}\0"), 0, Inode | Birth, found) != 0)
        {
            return "unknown";
        }

        // The offsets are those of struct statx, which are the same on every processor.
        var hasBirth = (BitConverter.ToInt32(found) & Birth) != 0;
        return Convert.ToHexString(hasBirth ? found.AsSpan(80, 12) : found.AsSpan(32, 8));
    }

    [DllImport("libc", EntryPoint = "statx")]
    private static extern int Statx(int folder, byte[] path, int flags, int mask, byte[] found);

    private string Describe(string record, DateTime written) =>
        $"{written:s} {IdentityOf(record)} {IdentityOf(folder.DatabasePath)} "
        + $"{IdentityOf(Path.Combine(folder.FullPath, TransactionCount.FileName))}\n";
}
