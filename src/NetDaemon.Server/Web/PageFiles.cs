using System.Collections.Frozen;
using System.IO.Hashing;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace NetDaemon.Server.Web;

/// <summary>The page's scripts, styles and images. They are embedded in the assembly, and open to anyone.</summary>
internal static class PageFiles
{
    private const string Folder = "page";

    private static readonly Lazy<FrozenDictionary<string, PageFile>> ByPath = new(Load);

    public static byte[] Document => ByPath.Value["/index.html"].Bytes;

    public static Task ServeAsync(HttpContext context, RequestDelegate next)
    {
        var (request, path) = (context.Request, context.Request.Path.Value ?? "");

        // A browser asks for this beside any document that names no icon, such as /openapi.json.
        path = path == "/favicon.ico" ? "/assets/icon.svg" : path;
        if (!(HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method))
            || TypeOf(path) is not { } type
            || !ByPath.Value.TryGetValue(path, out var file))
        {
            return next(context);
        }

        // Checked at each load, so that an upgraded daemon never runs with an old script.
        context.Response.Headers.CacheControl = "no-cache";
        return Results.Bytes(file.Bytes, type, entityTag: file.Tag).ExecuteAsync(context);
    }

    private static string? TypeOf(string path) => Path.GetExtension(path) switch
    {
        ".js" => "text/javascript; charset=utf-8",
        ".css" => "text/css; charset=utf-8",
        ".txt" => "text/plain; charset=utf-8",
        ".json" => "application/json",
        ".svg" => "image/svg+xml",
        _ => null,
    };

    private static FrozenDictionary<string, PageFile> Load() => typeof(PageFiles).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Folder, StringComparison.Ordinal))
        .Select(name => (Path: name[Folder.Length..].Replace('\\', '/'), Bytes: Read(name)))
        .Append((Path: PageTraits.Path, Bytes: PageTraits.Script()))
        .ToFrozenDictionary(
            file => file.Path, file => new PageFile(file.Bytes, new($"\"{XxHash3.HashToUInt64(file.Bytes):x}\"")));

    private static byte[] Read(string name)
    {
        using var resource = typeof(PageFiles).Assembly.GetManifestResourceStream(name)!;
        var bytes = new byte[resource.Length];
        resource.ReadExactly(bytes);
        return bytes;
    }

    private sealed record PageFile(byte[] Bytes, EntityTagHeaderValue Tag);
}
