namespace Gateway.Worker.Tests.Released;

public class ReleasedClinicTests
{
    [Theory]
    [MemberData(nameof(Release.All), MemberType = typeof(Release))]
    public async Task The_user_signs_in_and_every_route_answers_from_the_store_as_it_did(string commit)
    {
        var release = new Release(commit);
        using var clinic = release.Install();

        var dashboard = await clinic.StartClinicAsync();

        await dashboard.ReplayAsync(release.Json("answers/dashboard.json"));
    }

    [Theory]
    [MemberData(nameof(Release.All), MemberType = typeof(Release))]
    public async Task The_store_keeps_every_column_and_is_brought_to_those_of_a_new_one(string commit)
    {
        var release = new Release(commit);
        using Installation clinic = release.Install(), fresh = release.Install();
        var released = StoreColumns.Of(fresh.PathOf("clinic/clinic.db"));
        Directory.Delete(fresh.PathOf("clinic"), recursive: true);

        await Cli.SucceedsAsync("clinic", "users", "--config", fresh.PathOf("clinic.json"));
        Assert.Equal("therapist\n", await Cli.SucceedsAsync("clinic", "users", "--config", clinic.PathOf("clinic.json")));

        StoreColumns.AssertGrown(released, clinic.PathOf("clinic/clinic.db"), fresh.PathOf("clinic/clinic.db"));
    }
}
