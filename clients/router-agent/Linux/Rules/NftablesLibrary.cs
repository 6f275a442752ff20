using System.Runtime.InteropServices;
using NetDaemon.Agent.Model;

namespace NetDaemon.Agent.Linux.Rules;

/// <summary>
/// libnftables(3), in this process: starting `nft` for each revision would cost more than the change.
/// </summary>
internal sealed partial class NftablesLibrary : IDisposable
{
    private const string Library = "libnftables.so.1";

    private readonly nint _context;

    public NftablesLibrary()
    {
        if (!NativeLibrary.TryLoad(Library, out _))
        {
            throw new AgentException($"{Library} is missing; install nftables");
        }

        _context = NewContext(0);
        if (_context == 0 || BufferErrors(_context) != 0)
        {
            throw new AgentException("nftables cannot be opened");
        }
    }

    /// <summary>Runs the commands as one transaction: a packet meets all of the old rules, or all of the new.</summary>
    public void Run(string commands)
    {
        if (RunCommands(_context, commands) != 0)
        {
            var error = Marshal.PtrToStringUTF8(TakeErrors(_context)) ?? "";
            throw new AgentException($"nftables refuses the rules: {error.Split('\n')[0]}");
        }
    }

    public void Dispose() => FreeContext(_context);

    [LibraryImport(Library, EntryPoint = "nft_ctx_new")]
    private static partial nint NewContext(uint flags);

    [LibraryImport(Library, EntryPoint = "nft_ctx_buffer_error")]
    private static partial int BufferErrors(nint context);

    [LibraryImport(Library, EntryPoint = "nft_ctx_get_error_buffer")]
    private static partial nint TakeErrors(nint context);

    [LibraryImport(Library, EntryPoint = "nft_run_cmd_from_buffer", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int RunCommands(nint context, string commands);

    [LibraryImport(Library, EntryPoint = "nft_ctx_free")]
    private static partial void FreeContext(nint context);
}
