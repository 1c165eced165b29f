using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Http;

namespace Gateway.Web;

/// <summary>Reading requests and writing answers.</summary>
internal static class HttpContextExtensions
{
    private static readonly string[] ProxyHeaders = ["Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP", "Via"];

    /// <summary>
    /// The browser runs on this machine and asked for it by a loopback name. The name matters, since any site can point its own
    /// at 127.0.0.1; and a proxy on this machine speaks for someone else. No browser uses HTTP/1.0, and a bare nginx does.
    /// </summary>
    public static bool IsFromThisMachine(this HttpContext context) =>
        context.Connection.RemoteIpAddress is { } address
        && IPAddress.IsLoopback(address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address)
        && WebListener.IsLoopbackHost(context.Request.Host.Host)
        && !HttpProtocol.IsHttp10(context.Request.Protocol)
        && !ProxyHeaders.Any(context.Request.Headers.ContainsKey);

    /// <summary>
    /// Reads JSON, which no other site can make a browser send here: that takes a CORS permission that is never given.
    /// </summary>
    public static async Task<T> ReadAsync<T>(this HttpContext context, JsonTypeInfo<T> json)
    {
        if (context.Request.Headers["Sec-Fetch-Site"] is [not "same-origin"])
            throw new RefusedException("A request from another site is not accepted.", 403);
        if (!context.Request.HasJsonContentType()) throw new RefusedException("Send the request as application/json.", 415);
        try
        {
            return await JsonSerializer.DeserializeAsync(context.Request.Body, json, context.RequestAborted)
                ?? throw new JsonException();
        }
        catch (JsonException fault)
        {
            throw new RefusedException($"The request has a missing or unreadable value at {fault.Path ?? "$"}.");
        }
    }

    public static Task AnswerAsync<T>(this HttpContext context, T answer, JsonTypeInfo<T> json) =>
        context.Response.WriteAsJsonAsync(answer, json, cancellationToken: context.RequestAborted);

    public static Task RefuseAsync(this HttpContext context, int status, string reason)
    {
        context.Response.StatusCode = status;
        context.Response.ContentType = "text/plain; charset=utf-8";
        return context.Response.WriteAsync(reason, context.RequestAborted);
    }

    /// <summary>Takes as long wherever the two differ.</summary>
    public static bool IsSameSecret(string? given, string expected) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given ?? ""), Encoding.UTF8.GetBytes(expected));

    public static string NewSecret() => RandomNumberGenerator.GetHexString(64, lowercase: true);
}
