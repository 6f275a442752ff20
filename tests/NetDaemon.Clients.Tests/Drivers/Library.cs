using System.Threading.Channels;
using NetDaemon.Testing;

namespace NetDaemon.Clients.Tests.Drivers;

/// <summary>How to run programs that use one of the client libraries.</summary>
internal abstract class Library
{
    public abstract string[] Example { get; }

    /// <summary>Carries out the commands of a <see cref="Driver"/>.</summary>
    public abstract Task DriveAsync(
        DriverOptions options, ChannelReader<string> commands, Action<string> reply, CancellationToken ending);
}

/// <summary>A library in another language, as scripts/test has built it. Without that its tests are skipped.</summary>
internal sealed class ScriptLibrary(string[] interpreter, string driver, string example) : Library
{
    public override string[] Example => [.. interpreter, InCheckout(example)];

    /// <summary>Runs one of the programs beside the drivers, which must succeed, and gives its output.</summary>
    public Task<string> RunAsync(string program, params string[] arguments) =>
        Child.RunAsync([.. interpreter, InCheckout($"tests/NetDaemon.Clients.Tests/Drivers/{program}"), .. arguments]);

    public static ScriptLibrary Python()
    {
        var folder = InCheckout("clients/python/dist");
        var wheel = Directory.Exists(folder) ? Directory.GetFiles(folder, "*.whl").Max() : null;
        Assert.SkipWhen(wheel is null, "The Python client is not built; scripts/test builds it.");
        var python = Environment.GetEnvironmentVariable("NETD_PYTHON") ?? "/usr/bin/python3";
        return new(["env", $"PYTHONPATH={wheel}", python], "driver.py", "clients/python/example.py");
    }

    public static ScriptLibrary TypeScript()
    {
        var isBuilt = File.Exists(InCheckout("clients/typescript/dist/index.js"));
        Assert.SkipUnless(isBuilt, "The TypeScript client is not built; scripts/test builds it.");
        return new(["node"], "driver.mjs", "clients/typescript/example.js");
    }

    public override async Task DriveAsync(
        DriverOptions options, ChannelReader<string> commands, Action<string> reply, CancellationToken ending)
    {
        var (token, ca, certificate, key) = options.Identity;
        var child = new Child(
        [
            .. interpreter, InCheckout($"tests/NetDaemon.Clients.Tests/Drivers/{driver}"),
            $"{options.PatienceSeconds}", $"{options.SilenceSeconds}", $"{options.Window}",
            token ?? "", ca ?? "", certificate ?? "", key ?? "",
            .. options.Addresses.Select(address => address.ToString()),
        ]);
        ending.Register(child.Dispose);
        _ = SendAsync();
        while (true)
        {
            reply(await child.ReadLineAsync());
        }

        async Task SendAsync()
        {
            await foreach (var command in commands.ReadAllAsync(ending))
            {
                await child.Process.StandardInput.WriteLineAsync(command);
            }
        }
    }

    private static string InCheckout(string path) => Path.Combine(Checkout.Root, path);
}
