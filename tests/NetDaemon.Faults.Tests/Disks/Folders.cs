using System.Security.Cryptography;

namespace NetDaemon.Faults.Tests.Disks;

internal static class Folders
{
    /// <summary>A copy of a journal that is open and at rest is what a kill would leave.</summary>
    public static void Copy(string from, string to)
    {
        foreach (var file in Directory.GetFiles(from, "netd.*"))
        {
            File.Copy(file, Path.Combine(to, Path.GetFileName(file)));
        }
    }

    /// <summary>Changes with any byte or file of the journal.</summary>
    public static string Fingerprint(string folder) => string.Join(
        '\n',
        Directory.GetFiles(folder, "netd.*").Order().Select(file =>
            $"{Path.GetFileName(file)} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)))}"));

    public static void Flip(string file, long offset, int bit = 0)
    {
        using var stream = File.Open(file, FileMode.Open);
        stream.Position = offset;
        var value = stream.ReadByte();
        stream.Position = offset;
        stream.WriteByte((byte)(value ^ (1 << bit)));
    }

    public static void Wipe(string file, long offset, int bytes)
    {
        using var handle = File.OpenHandle(file, access: FileAccess.Write);
        RandomAccess.Write(handle, new byte[bytes], offset);
    }

    public static void Cut(string file, long length)
    {
        using var stream = File.Open(file, FileMode.Open);
        stream.SetLength(length);
    }
}
