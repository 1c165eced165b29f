using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Clinic.Access;
using Gateway.Clinic.Store;
using Gateway.Clinic.Views;
using Gateway.Messages;

namespace Gateway.Clinic.Dashboard;

internal sealed record SignInForm(string Name, string Password);

internal sealed record PairingForm(string Gateway, string Patient);

internal sealed record GatewayForm(string Gateway);

internal sealed record DetailsForm(string? Name, bool Archived);

/// <param name="Revision">Of the plan that the form was filled in from; 0 if there was none.</param>
/// <param name="GoalMinutes">Null for no goal.</param>
/// <param name="Tasks">In order.</param>
internal sealed record PlanForm(long Revision, int? GoalMinutes, IReadOnlyList<PrescribedTask> Tasks);

/// <summary>A null score removes that of the date.</summary>
internal sealed record ScoreForm(DateOnly Date, int? FuglMeyer);

internal sealed record AlertForm(long Alert);

/// <summary>The patient's id, typed out.</summary>
internal sealed record EraseForm(string Confirm);

/// <summary>What every page shows at its top.</summary>
internal sealed record Banner(string? Trouble, IReadOnlyList<GatewayRow> Undecided);

[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    NumberHandling = JsonNumberHandling.Strict,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(SignInForm))]
[JsonSerializable(typeof(PairingForm))]
[JsonSerializable(typeof(GatewayForm))]
[JsonSerializable(typeof(DetailsForm))]
[JsonSerializable(typeof(PlanForm))]
[JsonSerializable(typeof(ScoreForm))]
[JsonSerializable(typeof(AlertForm))]
[JsonSerializable(typeof(EraseForm))]
[JsonSerializable(typeof(Visitor))]
[JsonSerializable(typeof(Banner))]
[JsonSerializable(typeof(List<PatientRow>))]
[JsonSerializable(typeof(PatientView))]
[JsonSerializable(typeof(LiveView))]
[JsonSerializable(typeof(List<Repetition>))]
[JsonSerializable(typeof(List<GatewayRow>))]
[JsonSerializable(typeof(List<SetAsideMessage>))]
[JsonSerializable(typeof(List<AuditEntry>))]
internal sealed partial class DashboardJson : JsonSerializerContext;
