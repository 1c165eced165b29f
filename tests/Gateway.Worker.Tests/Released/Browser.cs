using System.Text;
using System.Text.Json.Nodes;

namespace Gateway.Worker.Tests.Released;

/// <summary>Makes a released page's requests of today's server.</summary>
internal sealed class Browser(Uri site) : IDisposable
{
    /// <summary>
    /// Fields whose values are not stored facts: tokens, wording, what is going on now, and what is summed anew from seconds.
    /// </summary>
    private static readonly string[] Changing =
    [
        "csrfToken", "attention.level", "attention.text", "attention.detail", "reason", "condition", "assessment.time",
        "calibration.time", "week.useMinutes", "instruction", "definition.name",
    ];

    private readonly HttpClient _client = new(new HttpClientHandler { UseProxy = false }) { BaseAddress = site };

    /// <summary>From now on the server takes it for a device other than its own machine.</summary>
    public void PoseAsTablet() => _client.DefaultRequestHeaders.Add("Via", "1.1 tablet");

    public async Task<int> StatusOfAsync(string path)
    {
        using var response = await _client.GetAsync(path);
        return (int)response.StatusCode;
    }

    public async Task SignInAsync(string name, string password)
    {
        await GetAsync("/api/session");
        using var response = await PostAsync("/api/sign-in", new JsonObject { ["name"] = name, ["password"] = password });
        response.EnsureSuccessStatusCode();
    }

    /// <summary>Its answer must hold all that the release's did.</summary>
    public async Task AssertAnswersAsync(string path, JsonNode released) =>
        Superset.Holds(path, released, await GetAsync(path), Changing);

    /// <summary>Repeats the exchanges that <c>freeze.py</c> noted, in order.</summary>
    public async Task ReplayAsync(JsonNode exchanges)
    {
        foreach (var exchange in exchanges.AsArray())
        {
            var path = (string)exchange!["path"]!;
            using var response = exchange["post"] is { } form ? await PostAsync(path, form) : await _client.GetAsync(path);
            Assert.Equal((path, (int)exchange["status"]!), (path, (int)response.StatusCode));
            if ((string?)exchange["type"] is not { } type) continue;

            Assert.Equal((path, type), (path, response.Content.Headers.ContentType?.MediaType));
            if (exchange["answer"] is not { } answer) continue;
            var released = type == "application/json" ? answer : Parse(type, (string)answer!);
            Superset.Holds(path, released, await ReadAsync(path, response), Changing);
        }
    }

    public void Dispose() => _client.Dispose();

    private static JsonNode Parse(string? type, string text) => type switch
    {
        "text/csv" => Rows.OfCsv(text),
        "application/jsonl" => Rows.OfJsonLines(text),
        _ => JsonNode.Parse(text)!,
    };

    private async Task<JsonNode> GetAsync(string path)
    {
        using var response = await _client.GetAsync(path);
        return await ReadAsync(path, response.EnsureSuccessStatusCode());
    }

    private Task<HttpResponseMessage> PostAsync(string path, JsonNode form) =>
        _client.PostAsync(path, new StringContent(form.ToJsonString(), Encoding.UTF8, "application/json"));

    private async Task<JsonNode> ReadAsync(string path, HttpResponseMessage response)
    {
        var answer = Parse(response.Content.Headers.ContentType?.MediaType, await response.Content.ReadAsStringAsync());
        if (path != "/api/session") return answer;

        _client.DefaultRequestHeaders.Remove("X-CSRF-Token");
        _client.DefaultRequestHeaders.Add("X-CSRF-Token", (string?)answer["csrfToken"]);
        return answer;
    }
}
