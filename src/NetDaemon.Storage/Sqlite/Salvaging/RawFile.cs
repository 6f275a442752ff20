using Microsoft.Win32.SafeHandles;

namespace NetDaemon.Storage.Sqlite.Salvaging;

/// <summary>A file that may be missing, cut short or on bad sectors. What cannot be read comes as zeros.</summary>
internal sealed class RawFile : IDisposable
{
    private readonly SafeFileHandle? _file;

    public RawFile(string path)
    {
        _file = File.Exists(path) ? File.OpenHandle(path, share: FileShare.ReadWrite) : null;
        Length = _file is null ? 0 : RandomAccess.GetLength(_file);
    }

    public long Length { get; }

    /// <summary>Why a read failed, if one did.</summary>
    public IOException? Fault { get; private set; }

    public byte[] Read(long offset, int count)
    {
        var bytes = new byte[count];
        try
        {
            for (int filled = 0, read = 1; read > 0 && filled < count && offset < Length; filled += read)
            {
                read = RandomAccess.Read(_file!, bytes.AsSpan(filled), offset + filled);
            }
        }
        catch (IOException error)
        {
            Fault = error;
        }

        return bytes;
    }

    public void Dispose() => _file?.Dispose();
}
