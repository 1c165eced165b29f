using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Gateway.Worker.Tests.Delivery;

/// <summary>A broker, with a gateway and a clinic that a test starts if it needs them.</summary>
public abstract class Trial : IAsyncLifetime
{
    /// <summary>Ten days ago, so that the dashboard shows it.</summary>
    private protected static readonly DateTime Morning = DateTime.UtcNow.Date.AddDays(-10).AddHours(9);

    private protected Mosquitto Broker { get; private set; } = null!;

    private protected TrialGateway Home { get; private set; } = null!;

    private protected TrialClinic Clinic { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        Broker = await Mosquitto.StartAsync("max_queued_messages 0", persistent: true);
        (Home, Clinic) = (await TrialGateway.CreateAsync(Broker), new TrialClinic(Broker));
    }

    public ValueTask DisposeAsync()
    {
        Home.Dispose();
        Clinic.Dispose();
        Broker.Dispose();
        GC.SuppressFinalize(this);
        return ValueTask.CompletedTask;
    }

    private protected static int UseS(IEnumerable<JsonElement> records) => records
        .Where(record => record.At("kind") == "use-minute")
        .Sum(minute => minute.At("data.left.pattern").Count(Messages.UseLetters.InUse));

    /// <summary>Of a row of <c>days.csv</c>.</summary>
    private protected static int UseS(JsonNode day) =>
        (int)Math.Round(60 * double.Parse($"0{day["left_use_min"]}", CultureInfo.InvariantCulture));

    private protected static int DayUseS(JsonElement record) =>
        (int)Math.Round(60 * double.Parse($"0{record.At("data.left.useMinutes")}", CultureInfo.InvariantCulture));

    /// <summary>Waits until the clinic has all that the gateway's journal holds, and returns that.</summary>
    private protected async Task<List<JsonElement>> DeliveredAsync()
    {
        var records = await Home.ExportAsync();
        await Eventually.True(
            () => !records.Select(record => $"{record.At("stream")} {record.At("seq")}")
                .Except(Clinic.Select("SELECT stream || ' ' || seq FROM records")).Any(),
            "every record", () => $"{Home.Process.Output}\n{Clinic.Output}");
        return records;
    }
}
