using System.Diagnostics;
using System.Text.RegularExpressions;
using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Manual;

/// <summary>
/// Does what a page tells its reader to do. A block of `sh` that ends with `netd serve` starts or restarts the daemon.
/// A block of `console` holds commands and their output, or else further output of the program that was left running.
/// </summary>
public sealed partial class WalkthroughTests : IAsyncDisposable
{
    private const string DefaultHttpAddress = "http://127.0.0.1:7412";

    private DaemonProcess? _daemon;
    private Process? _program;

    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/tutorial.md")]
    [InlineData("docs/causes.md")]
    [InlineData("docs/reading.md")]
    [InlineData("docs/updating.md")]
    [InlineData("docs/bandwidth.md")]
    [InlineData("docs/twins.md")]
    public async Task The_commands_print_what_the_page_shows(string page)
    {
        var blocks = Block().Matches(File.ReadAllText(Path.Combine(Checkout.Root, page)));
        Assert.Contains(blocks, block => block.Groups["language"].Value == "console");

        foreach (Match block in blocks)
        {
            var text = block.Groups["text"].Value;
            switch (block.Groups["language"].Value)
            {
                case "sh" when text.EndsWith("netd serve\n", StringComparison.Ordinal):
                    await StartDaemonAsync();
                    break;
                case "console" when text.StartsWith('$'):
                    foreach (Match step in Step().Matches(text))
                    {
                        await RunAsync(step.Groups["command"].Value, step.Groups["output"].Value);
                    }

                    break;
                case "console":
                    await ExpectFromProgramAsync(text);
                    break;
                case "python":
                    Assert.Contains(Unindented(text), Unindented(File.ReadAllText(InCheckout("examples/follow.py"))));
                    break;
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        StopProgram();
        if (_daemon is not null)
        {
            await _daemon.DisposeAsync();
        }
    }

    private static string InCheckout(string word) =>
        word.StartsWith("examples/", StringComparison.Ordinal) ? Path.Combine(Checkout.Root, word) : word;

    private static string Unindented(string code) => string.Join('\n', code.Split('\n').Select(line => line.Trim()));

    private static bool IsInstalled(string program) =>
        Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, program)));

    [GeneratedRegex(@"^```(?<language>\w*)\n(?<text>(.*\n)*?)```$", RegexOptions.Multiline)]
    private static partial Regex Block();

    [GeneratedRegex(@"^\$ (?<command>.*)\n(?<output>((?!\$ ).*\n)*)", RegexOptions.Multiline)]
    private static partial Regex Step();

    private async Task StartDaemonAsync()
    {
        StopProgram();
        if (_daemon is null)
        {
            _daemon = await DaemonProcess.StartAsync();
        }
        else
        {
            await _daemon.RestartAsync();
        }
    }

    private async Task RunAsync(string command, string output)
    {
        switch (command.Split(' ').Select(InCheckout).ToArray())
        {
            case ["cat", var file]:
                Assert.Equal(output, File.ReadAllText(file));
                break;
            case ["netd", .. var arguments]:
                string[] server = arguments[0] == "solve" ? [] : ["--server", _daemon!.Address.ToString()];
                Assert.Equal(new CommandResult(0, output, ""), await Netd.RunAsync([.. arguments, .. server]));
                break;
            case ["python3", var script, DefaultHttpAddress, .. var arguments]:
                Assert.SkipUnless(IsInstalled("python3"), "skipped: there is no python3");
                var address = _daemon!.HttpAddress.GetLeftPart(UriPartial.Authority);
                _program = Process.Start(new ProcessStartInfo("python3", [script, address, .. arguments])
                {
                    RedirectStandardOutput = true,
                    Environment = { ["no_proxy"] = "127.0.0.1" },
                });
                await ExpectFromProgramAsync(output);
                break;
            default:
                Assert.Fail($"This test cannot run: {command}");
                break;
        }
    }

    private async Task ExpectFromProgramAsync(string output)
    {
        foreach (var line in output.TrimEnd('\n').Split('\n'))
        {
            Assert.Equal(line, await _program!.StandardOutput.ReadLineAsync().WaitAsync(Netd.Patience));
        }
    }

    private void StopProgram()
    {
        _program?.Kill();
        _program?.Dispose();
        _program = null;
    }
}
