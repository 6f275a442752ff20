using System.Diagnostics;

namespace NetDaemon.Testing;

internal sealed record CommandResult(int Status, string Output, string Errors);

/// <summary>Runs the `netd` that was built beside this program, or the netd.dll that NETD_PROGRAM names.</summary>
internal static class Netd
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public static string[] Command =>
    [
        "dotnet",
        Environment.GetEnvironmentVariable("NETD_PROGRAM") ?? Path.Combine(AppContext.BaseDirectory, "netd.dll"),
    ];

    public static Process Start(params IEnumerable<string> arguments) => StartUnder([], arguments);

    /// <param name="wrapper">The start of a command that runs the rest of its line, such as `prlimit`.</param>
    public static Process StartUnder(IEnumerable<string> wrapper, IEnumerable<string> arguments, string? program = null)
    {
        string[] words = [.. wrapper, .. program is null ? Command : ["dotnet", program], .. arguments];
        return Process.Start(new ProcessStartInfo(words[0], words[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
    }

    public static async Task<CommandResult> RunAsync(IEnumerable<string> arguments, string input = "")
    {
        using var process = Start(arguments);
        try
        {
            var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.StandardInput.WriteAsync(input);
            process.StandardInput.Close();
            await process.WaitForExitAsync().WaitAsync(Patience);
            return new CommandResult(process.ExitCode, await output, await errors);
        }
        finally
        {
            process.Kill();
        }
    }
}
