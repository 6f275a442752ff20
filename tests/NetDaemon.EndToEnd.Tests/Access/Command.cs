using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Access;

internal static class Command
{
    /// <summary>Runs `netd` to its end, with more variables, each as NAME=VALUE.</summary>
    public static async Task<CommandResult> RunAsync(string[] variables, string[] arguments)
    {
        using var process = Netd.StartUnder(["env", .. variables], arguments);
        try
        {
            var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.WaitForExitAsync().WaitAsync(Netd.Patience);
            return new CommandResult(process.ExitCode, await output, await errors);
        }
        finally
        {
            process.Kill();
        }
    }
}
