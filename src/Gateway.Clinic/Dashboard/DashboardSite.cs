using System.Globalization;
using System.Text.Json.Serialization.Metadata;
using Gateway.Clinic.Access;
using Gateway.Clinic.Intake;
using Gateway.Clinic.Store;
using Gateway.Clinic.Views;
using Gateway.Infrastructure.Sqlite;
using Gateway.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Logging;

namespace Gateway.Clinic.Dashboard;

/// <summary>
/// The dashboard's routes. All that touch the store go through one of three helpers, each of which authenticates first.
/// </summary>
internal sealed class DashboardSite(
    ClinicSettings settings, Database database, Subscriber subscriber, JobRunner jobs, TimeProvider time, ILogger logger)
{
    private const int UsualDays = 28;

    private readonly Authenticator _authenticator = new(database, settings.TrustedProxy, time, logger);

    private static DashboardJson Json => DashboardJson.Default;

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    public void Map(WebApplication app)
    {
        var assets = new Assets(typeof(DashboardSite).Assembly);
        app.MapGet("/", context => assets.SendAsync(context, "clinic/index.html"));
        assets.Map(app, "clinic");
        Assets.Shared.Map(app, "shared", "vendor");
        MapSignIn(app);
        MapViews(app);
        MapChanges(app);
        app.MapGet("/export/records.jsonl", Download("records.jsonl", "application/jsonl", Exports.Assessments));
        app.MapGet("/export/scores.csv", Download("scores.csv", "text/csv", Exports.Scores));
        app.MapGet("/export/days.csv", Download("days.csv", "text/csv", Exports.Days));
    }

    private void MapSignIn(WebApplication app)
    {
        app.MapGet("/api/session", context => context.AnswerAsync(_authenticator.Identify(context), Json.Visitor));
        app.MapPost("/api/sign-in", async context =>
        {
            var form = await context.ReadAsync(Json.SignInForm);
            _authenticator.SignIn(context, form.Name, form.Password);
        });
        app.MapPost("/api/sign-out", context =>
        {
            _authenticator.SignOut(context);
            return Task.CompletedTask;
        });
    }

    private void MapViews(WebApplication app)
    {
        app.MapGet("/api/banner", View(Json.Banner, (sql, _) =>
            new(subscriber.Trouble, [.. GatewayRow.All(sql).Where(row => row.NeedsDecision)])));
        app.MapGet("/api/patients", View(Json.ListPatientRow, (sql, _) => new Overview(sql, Now, settings.SilentAfter).All()));
        app.MapGet("/api/patients/{id}", View(Json.PatientView, (sql, request) =>
            PatientView.Of(sql, Id(request), (int)Number(request, "days", UsualDays, PatientView.MostDays), Now, settings)));
        app.MapGet("/api/patients/{id}/repetitions", View(Json.ListRepetition, (sql, request) =>
            PatientView.RepetitionsOf(sql, Id(request), request.Query["assessment"].ToString())));
        app.MapGet("/api/patients/{id}/live",
            View(Json.LiveView, (sql, request) => LiveView.Of(sql, Id(request), subscriber.Live, Now)));
        app.MapGet("/api/gateways", View(Json.ListGatewayRow, (sql, _) => GatewayRow.All(sql)));
        app.MapGet("/api/gateways/{id}/set-aside",
            View(Json.ListSetAsideMessage, (sql, request) => GatewayRow.SetAsideFrom(sql, Id(request))));
        app.MapGet("/api/audit", View(
            Json.ListAuditEntry, (sql, request) => Audit.Before(sql, Number(request, "before", long.MaxValue, long.MaxValue))));
    }

    private void MapChanges(WebApplication app)
    {
        var gateways = app.MapGroup("/api/gateways");
        gateways.MapPost("assign", Change(Json.PairingForm, (changes, _, form) => changes.Assign(form)));
        gateways.MapPost("unassign", Change(Json.GatewayForm, (changes, _, form) => changes.Unassign(form)));
        gateways.MapPost("accept", Change(Json.PairingForm, (changes, _, form) => changes.AcceptHeld(form)));
        gateways.MapPost("discard", Deleting(Change(Json.PairingForm, (changes, _, form) => changes.DiscardHeld(form))));
        gateways.MapPost("ask-again", Change(Json.GatewayForm, (changes, _, form) => changes.AskAgain(form)));

        var patients = app.MapGroup("/api/patients/{id}");
        patients.MapPost("details", Change(Json.DetailsForm, (changes, patient, form) => changes.SetDetails(patient!, form)));
        patients.MapPost("plan", Change(Json.PlanForm, (changes, patient, form) => changes.SetPlan(patient!, form)));
        patients.MapPost("score", Change(Json.ScoreForm, (changes, patient, form) => changes.SetScore(patient!, form)));
        patients.MapPost("seen", Change(Json.AlertForm, (changes, patient, form) => changes.MarkSeen(patient!, form)));
        patients.MapPost("erase", Deleting(Change(Json.EraseForm, (changes, patient, form) => changes.Erase(patient!, form))));
    }

    private RequestDelegate View<T>(JsonTypeInfo<T> json, Func<Sql, HttpRequest, T> read) => context =>
    {
        _authenticator.Admit(context);
        return context.AnswerAsync(database.Read(sql => read(sql, context.Request)), json);
    };

    /// <summary><paramref name="apply"/> gets the patient in the route, if the route has one.</summary>
    private RequestDelegate Change<T>(JsonTypeInfo<T> json, Action<Changes, Patient?, T> apply) => async context =>
    {
        var user = _authenticator.Admit(context);
        var form = await context.ReadAsync(json);
        var hasPatient = context.Request.RouteValues.ContainsKey("id");
        database.Write(sql => apply(new(sql, user, Now), hasPatient ? Patients.Get(sql, Id(context.Request)) : null, form));
        if (form switch { PairingForm pairing => pairing.Patient, EraseForm => Id(context.Request), _ => null } is { } patient)
            await jobs.FinishAsync(patient);
    };

    private RequestDelegate Deleting(RequestDelegate change) => async context =>
    {
        await change(context);
        database.EmptyLog();
    };

    private RequestDelegate Download(string fileName, string contentType, Action<Sql, string?, TextWriter> write) => context =>
    {
        var user = _authenticator.Admit(context);
        var only = context.Request.Query["patient"].FirstOrDefault();
        database.Write(
            sql => Audit.Note(sql, Now, user, only is null ? null : Patients.Get(sql, only).Id, $"Exported {fileName}"));

        context.Response.ContentType = contentType + "; charset=utf-8";
        context.Response.Headers.ContentDisposition = $"attachment; filename={fileName}";
        // SQLite reads synchronously, and the file goes out as it is read.
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        using var file = new StreamWriter(context.Response.Body, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
        database.Scan(sql => write(sql, only, file));
        return Task.CompletedTask;
    };

    private static string Id(HttpRequest request) => (string)request.RouteValues["id"]!;

    private static long Number(HttpRequest request, string name, long usual, long most)
    {
        if (!request.Query.TryGetValue(name, out var text)) return usual;
        return long.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= most
            ? number
            : throw new RefusedException($"'{name}' must be a whole number from 1 to {most}.");
    }
}
