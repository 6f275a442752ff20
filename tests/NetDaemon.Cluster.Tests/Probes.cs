using Grpc.Health.V1;
using NetDaemon.Testing;

namespace NetDaemon.Cluster.Tests;

/// <summary>What a daemon tells those who monitor it.</summary>
internal static class Probes
{
    /// <summary>The status code of a page on the HTTP port, and after it the text.</summary>
    public static async Task<string> GetAsync(this DaemonProcess daemon, string path)
    {
        using var http = new HttpClient();
        using var response = await http.GetAsync(new Uri(daemon.HttpAddress, path));
        return $"{(int)response.StatusCode} {await response.Content.ReadAsStringAsync()}";
    }

    /// <summary>Waits until /readyz begins with a status, and holds a reason.</summary>
    public static Task UntilReadinessAsync(this DaemonProcess daemon, string status, string reason = "") =>
        Eventually.HoldsAsync(async () => await daemon.GetAsync("/readyz") is var text
            && text.StartsWith(status, StringComparison.Ordinal) && text.Contains(reason));

    public static async Task<string> GrpcHealthAsync(this DaemonProcess daemon)
    {
        using var call = new Health.HealthClient(daemon.Client.Channel).CheckAsync(new());
        return $"{(await call).Status} {(await call.ResponseHeadersAsync).GetValue("netd-reason")}";
    }

    public static Task UntilLoggedAsync(this DaemonProcess daemon, string text) =>
        Eventually.HoldsAsync(() => Task.FromResult(daemon.Log.Any(line => line.Contains(text))));
}
