using System.Reflection;
using Google.Protobuf;
using Grpc.AspNetCore.Server.Model;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using NetDaemon.Server.Common;

namespace NetDaemon.Server.Transport;

/// <summary>
/// Answers a request that cannot be decoded with INVALID_ARGUMENT. gRPC decodes a call's only request before any
/// interceptor runs, and would answer UNKNOWN and log an error, so the services are bound here in its place.
/// </summary>
internal static class Decoding
{
    /// <summary>Comes after the last call of AddGrpc.</summary>
    public static void AddDecoding(this IServiceCollection services)
    {
        var own = services.First(service => service.ServiceType == typeof(IServiceMethodProvider<>));
        services[services.IndexOf(own)] = ServiceDescriptor.Singleton(own.ServiceType, typeof(Provider<>));
    }

    public static Marshaller<T> Refusing<T>(Marshaller<T> requests) => new(requests.ContextualSerializer, payload =>
    {
        try
        {
            return requests.ContextualDeserializer(payload);
        }
        catch (InvalidProtocolBufferException garbage)
        {
            throw new RpcException(
                new Status(StatusCode.InvalidArgument, $"The request cannot be decoded: {garbage.Message}"));
        }
        catch (OutOfMemoryException)
        {
            throw new RpcException(new Status(StatusCode.ResourceExhausted, CallErrors.OutOfMemory().Message));
        }
    });

    private sealed class Provider<TService> : IServiceMethodProvider<TService>
        where TService : class
    {
        public void OnServiceMethodDiscovery(ServiceMethodProviderContext<TService> context)
        {
            // The generated base class names the method that lists its calls.
            var generated = typeof(TService).BaseType!;
            if (generated.GetCustomAttribute<BindServiceMethodAttribute>() is { } bind)
            {
                bind.BindType.GetMethod(bind.BindMethodName, [typeof(ServiceBinderBase), generated])!
                    .Invoke(null, [new Binder<TService>(context), null]);
            }
        }
    }

    private sealed class Binder<TService>(ServiceMethodProviderContext<TService> context) : ServiceBinderBase
        where TService : class
    {
        public override void AddMethod<TIn, TOut>(Method<TIn, TOut> method, UnaryServerMethod<TIn, TOut>? handler) =>
            context.AddUnaryMethod(Refusing(method), [], Handler<UnaryServerMethod<TService, TIn, TOut>>(method));

        public override void AddMethod<TIn, TOut>(
            Method<TIn, TOut> method, ServerStreamingServerMethod<TIn, TOut>? handler) =>
            context.AddServerStreamingMethod(
                Refusing(method), [], Handler<ServerStreamingServerMethod<TService, TIn, TOut>>(method));

        public override void AddMethod<TIn, TOut>(
            Method<TIn, TOut> method, ClientStreamingServerMethod<TIn, TOut>? handler) =>
            context.AddClientStreamingMethod(
                Refusing(method), [], Handler<ClientStreamingServerMethod<TService, TIn, TOut>>(method));

        public override void AddMethod<TIn, TOut>(
            Method<TIn, TOut> method, DuplexStreamingServerMethod<TIn, TOut>? handler) =>
            context.AddDuplexStreamingMethod(
                Refusing(method), [], Handler<DuplexStreamingServerMethod<TService, TIn, TOut>>(method));

        private static Method<TIn, TOut> Refusing<TIn, TOut>(Method<TIn, TOut> method) => new(
            method.Type,
            method.ServiceName,
            method.Name,
            Decoding.Refusing(method.RequestMarshaller),
            method.ResponseMarshaller);

        private static T Handler<T>(IMethod method)
            where T : Delegate => typeof(TService).GetMethod(method.Name)!.CreateDelegate<T>();
    }
}
