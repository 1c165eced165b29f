using Gateway.Clinic;
using Gateway.Clinic.Web;
using Gateway.Motion;
using Gateway.Pipeline.Measures;
using Gateway.Pipeline.Results;

namespace Gateway.Worker.PatientPage;

/// <summary>The patient's page, as the host sees it. It takes the care plan even when the page itself is off.</summary>
internal sealed class PatientPageHost(WebSettings settings, string dataDirectory) : IResultSink, IAsyncDisposable
{
    private Parts? _parts;
    private WebServer? _server;

    /// <summary>Call it once, before the measures are created, so that it sees their first results.</summary>
    public void Attach(MeasureContext context, TimeProvider? time = null)
    {
        var day = new PatientDay(context, time ?? TimeProvider.System);
        _parts = new(context, day, new CarePlanKeeper(context, day.Knows));
    }

    public void Add(Result result) => _parts?.Day.Add(result);

    /// <summary>Returns the page's address, which holds no secret and may be logged; null when the page is off.</summary>
    public async Task<string?> ListenAsync(CancellationToken cancel)
    {
        if (settings.Listener is not { } listener) return null;
        var (context, day, plans) = _parts ?? throw new InvalidOperationException("Attach comes first.");
        var pairing = new Pairing(dataDirectory, context.Patient.Id);
        try
        {
            if (!listener.IsLoopback) pairing.EnsureKey();
            var site = new PageSite(day, plans, context.Commands, pairing, settings);
            _server = await WebServer.StartAsync(listener, site.Map, context.Logs.CreateLogger("Gateway.Page"), cancel);
            return _server.Url.AbsoluteUri;
        }
        catch (Exception fault) when (fault is RefusedException or IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(fault.Message, fault);
        }
    }

    public ValueTask DisposeAsync() => _server?.DisposeAsync() ?? ValueTask.CompletedTask;

    private sealed record Parts(MeasureContext Context, PatientDay Day, CarePlanKeeper Plans);
}
