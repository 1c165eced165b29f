using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Gateway.Infrastructure.Sqlite;
using Gateway.Worker.Tests.Released;

namespace Gateway.Worker.Tests.Delivery;

/// <summary>The real program as a clinic, known only through its routes and the released columns of its store.</summary>
internal sealed class TrialClinic(Mosquitto broker) : IDisposable
{
    private readonly TempDirectory _folder = new();
    private ChildProcess? _process;

    // A connection for each request: the server times out, at its next heartbeat, any that was open while a test skipped time.
    private readonly HttpClient _client = new()
    {
        BaseAddress = new($"http://127.0.0.1:{Mosquitto.FreePort()}"),
        DefaultRequestHeaders = { ConnectionClose = true },
    };

    /// <summary>Another program than the one under test.</summary>
    public string? Program { get; set; }

    public Dictionary<string, string> Environment { get; init; } = [];

    public string Store => _folder.PathOf("clinic.db");

    public string Output => _process?.Output ?? "";

    public async Task StartAsync()
    {
        Kill();
        var environment = new Dictionary<string, string>(Environment)
        {
            ["Clinic__DataDirectory"] = _folder.Path,
            ["Mqtt__Url"] = broker.Url,
            ["Web__Url"] = $"{_client.BaseAddress}",
        };
        _process = Program is null ? ChildProcess.Gateway(["clinic"], environment) : new(Program, ["clinic"], environment);
        await Eventually.True(
            () => _process.HasExited || (Output.Contains("[8001]") && Output.Contains("The dashboard")),
            "the clinic", () => Output);
        Assert.False(_process.HasExited, Output);
    }

    public void Kill()
    {
        _process?.Dispose();
        _process = null;
    }

    public void BackUp()
    {
        File.Delete(Store + ".copy");
        Execute("VACUUM INTO $1", Store + ".copy");
    }

    public Task RestoreAsync()
    {
        Kill();
        foreach (var ending in (string[])["-wal", "-shm"]) File.Delete(Store + ending);
        File.Copy(Store + ".copy", Store, overwrite: true);
        return StartAsync();
    }

    public void Execute(string statement, params object[] values)
    {
        using var sql = new Sql(Store);
        sql.Run(statement, values);
    }

    /// <summary>The first column of each row.</summary>
    public List<string> Select(string query)
    {
        using var sql = new Sql(Store);
        return sql.All(query, row => row.GetString(0));
    }

    public int Count(string tableAndCondition) =>
        int.Parse(Select($"SELECT count(*) FROM {tableAndCondition}")[0], CultureInfo.InvariantCulture);

    public Task CountsAsync(string tableAndCondition, int count) => Eventually.True(
        () => Count(tableAndCondition) == count, $"{count} in {tableAndCondition}",
        () => $"{Count(tableAndCondition)}\n{Output}");

    public async Task<JsonNode> GetAsync(string path) => JsonNode.Parse(await _client.GetStringAsync(path))!;

    /// <summary>The rows of <c>days.csv</c>.</summary>
    public async Task<List<JsonNode>> DaysAsync(string patient) =>
        [.. Rows.OfCsv(await _client.GetStringAsync($"export/days.csv?patient={patient}")).OfType<JsonNode>()];

    public async Task<HttpStatusCode> TryPostAsync(string path, object form, string? forwardedFor = null)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, path)
        {
            Content = new StringContent(JsonSerializer.Serialize(form), Encoding.UTF8, "application/json"),
            Headers = { { "X-CSRF-Token", $"{(await GetAsync("api/session"))["csrfToken"]}" } },
        };
        if (forwardedFor is not null) request.Headers.Add("X-Forwarded-For", forwardedFor);
        using var response = await _client.SendAsync(request);
        return response.StatusCode;
    }

    public async Task PostAsync(string path, object form) => Assert.Equal(HttpStatusCode.OK, await TryPostAsync(path, form));

    public Task AssignAsync(string gateway = "home-1", string patient = "p-1") =>
        PostAsync("api/gateways/assign", new { gateway, patient });

    public Task SetGoalAsync(int revision, int goalMinutes, string patient = "p-1") =>
        PostAsync($"api/patients/{patient}/plan", new { revision, goalMinutes, tasks = Array.Empty<int>() });

    public void Dispose()
    {
        Kill();
        _client.Dispose();
        _folder.Dispose();
    }
}
