using System.Collections.Concurrent;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Credentials;
using NetDaemon.Server.Rpcs;
using NetDaemon.Server.Transport;

namespace NetDaemon.Server.Access;

/// <summary>Turns away a request that lacks a known token or a needed certificate, before its body is read.</summary>
internal sealed class CredentialCheck(AccessOptions access)
{
    private readonly ConcurrentDictionary<Pass, bool> _open = new();

    public static bool IsOpenToAnyone(HttpContext context) =>
        context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null;

    /// <summary>Null for a missing certificate, and for a missing or unknown token.</summary>
    public static Caller? CallerOf(HttpContext context) => context.Features.Get<Pass>()?.Caller
        ?? context.RequestServices.GetRequiredService<AccessOptions>().Identify(context);

    /// <summary>What to tell a request for which <see cref="CallerOf"/> is null.</summary>
    public static RejectedException RefusalOf(HttpContext context, AccessOptions access) => new(
        StatusCode.Unauthenticated,
        access.LacksCertificate(context) ? "This daemon needs a client certificate."
        : TokenTable.DigestOf(context.Request) is null ? "This daemon needs a token, as authorization: Bearer TOKEN."
        : "The token is not known.");

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        if (IsOpenToAnyone(context))
        {
            return next(context);
        }

        if (access.LacksCertificate(context))
        {
            return Refusals.WriteAsync(context, RefusalOf(context, access));
        }

        if (access.Tokens is not { Current: var tokens })
        {
            return next(context);
        }

        return TokenTable.DigestOf(context.Request) is { } digest && tokens.Find(digest) is { } caller
            ? RunAsync(context, next, new Pass(digest, caller, context.RequestAborted), tokens)
            : Refusals.WriteAsync(context, RefusalOf(context, access));
    }

    /// <summary>Judges the open requests by the tokens as they are now, and says how many that ends.</summary>
    public int Review() => _open.Keys.Count(pass => pass.Review(access.Tokens!.Current));

    private async Task RunAsync(HttpContext context, RequestDelegate next, Pass pass, TokenTable admittedBy)
    {
        var aborted = context.RequestAborted;
        _open[pass] = true;
        try
        {
            // A reload may have gone through the open requests just before this one was among them.
            if (access.Tokens!.Current != admittedBy)
            {
                pass.Review(access.Tokens.Current);
            }

            var isMetrics = context.Request.Path.StartsWithSegments("/metrics");
            var need = isMetrics ? Need.Everywhere(Right.Read) : Need.AnyToken;
            if ((pass.Loss ?? (need.IsMetBy(pass.Caller) ? null : need.Refusal(pass.Caller))) is { } refusal)
            {
                await Refusals.WriteAsync(context, refusal);
                return;
            }

            context.Features.Set(pass);
            context.RequestAborted = pass.Aborted;
            await next(context);
        }
        catch (OperationCanceledException) when (pass.Loss is not null)
        {
            context.Abort();
        }
        finally
        {
            context.RequestAborted = aborted;
            _open.TryRemove(pass, out _);
            pass.Dispose();
        }
    }
}
