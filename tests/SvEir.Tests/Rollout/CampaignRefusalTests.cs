using SvEir.Tests.Faults;

namespace SvEir.Tests.Rollout;

public class CampaignRefusalTests
{
    private const string Supply = "rollout.supply = 10\n";

    [Theory]
    [InlineData(Supply + "schedules = { a = { follows = 'b', @ }, b = { follows = 'a', @ } }", "circle: a follows b follows a")]
    [InlineData(Supply + "schedules = { c = { follows = 'a', @ }, a = { follows = 'a', @ } }", "circle: a follows a")]
    [InlineData(Supply + "schedules = { primary = { @ }, b = { follows = 'primry', @ } }", "primary")]
    [InlineData(Supply + "schedules.a = { follows = [], @ }", "follows nothing")]
    [InlineData(Supply + "schedules.a = { wait_days = 5, @ }", "follows no schedule")]
    [InlineData(Supply + "schedules.a = { uptake = 1.2, @ }", "the uptake of a is 1.2")]
    [InlineData(Supply + "schedules.a = { take = -1, @ }", "the take of a is -1")]
    [InlineData(Supply + "schedules.a = { when = 'age > 60', @ }", "one condition for everyone")]
    [InlineData(Supply + "schedules.a = { when = 'total(S) > 60', @ }", "cannot depend on the epidemic")]
    [InlineData(Supply + "tiers.t.when = 'age > 60'\nschedules.a = { @ }", "one condition for all its people")]
    [InlineData(Supply + "schedules.a = { stock = 'x', @ }", "there are no [stocks]")]
    [InlineData(Supply + "schedules.a = { later_doses = [{ gap_days = 5, phases = [] }], @ }", "needs a 'second_dose'")]
    [InlineData(Supply + "schedules.a = { already = [{ doses = 2, days_ago = 5, share = 1 }], @ }", "doses had is 2")]
    [InlineData(Supply + "schedules.a = { already = [{ days_ago = [9, 5], share = 1 }], @ }", "[5, 9]")]
    [InlineData(Supply + "rollout.from = -9\nschedules.a = { already = [{ days_ago = 5, share = 1 }], @ }", "begins 10 days before")]
    [InlineData(Supply + "schedules.a = { already = [{ days_ago = 5, share = 0.75 }, { days_ago = 9, share = 0.5 }], @ }",
        "the sum of the shares in 'already' is 1.25")]
    [InlineData("stocks.short.supply = 1\nschedules.a = { stock = 'shrot', @ }", "short")]
    [InlineData("stocks.x.supply = 1\nschedules.a = { @ }", "needs a 'stock'")]
    [InlineData("stocks.x.supply = 1", "no [schedules]")]
    [InlineData("stocks.x = { supply = 1, wastage = 1 }\nschedules.a = { stock = 'x', @ }", "the wastage of x is 1")]
    [InlineData("stocks.x = { supply = 1, shelf_life_days = 0 }\nschedules.a = { stock = 'x', @ }", "the shelf_life_days of x is 0")]
    [InlineData("stocks.x.supply = 1\nschedules = { a = { stock = 'x', share = 0.75, @ }, b = { stock = 'x', share = 0.5, @ } }",
        "the sum of the shares of the stock x is 1.25")]
    [InlineData("stocks.x.supply = 1\nschedules.a = { stock = 'x', @ }\noutcomes.y.value = 'doses_given.y'", "doses_given.x")]
    [InlineData(Supply + "flows.f = { from = 'S', rate = 0.1, to_level = 'a/first/0' }\nschedules.b = { follows = 'a', @ }\n" +
        "schedules.a.first_dose = [{ after_days = 0 }, { after_days = 50 }]", "The plan does not know of them")]
    public void What_cannot_be_meant_is_refused_with_its_cause(string toml, string cause) =>
        Faulty.Refusal(() => Campaigns.Of(WithDoses(toml), days: 5).Deterministic().Total("given")).Says("scenario.toml:", cause);

    [Theory]
    [InlineData(Supply + "stocks.x.supply = 2\nschedules.a = { @ }", "no schedule uses these 10 doses")]
    [InlineData(Supply + "schedules.a = { when = 'month == 10', @ }", "'a' is open on no day")]
    [InlineData(Supply + "flows.birth = { people = '0.01 * S', to = 'S' }\nschedules.a = { @ }", "does not follow birth")]
    [InlineData(Supply + "compartments.R.initial = 100_000\nschedules.a = { already = [{ days_ago = 5, share = 1 }], @ }",
        "200,000 of them cannot be found")]
    public void What_will_not_do_what_it_seems_to_gets_a_note(string toml, string note) =>
        Campaigns.Of(WithDoses(toml), days: 5).Deterministic().Cautions().Says(note);

    private static string WithDoses(string toml) =>
        toml.Replace("@", "first_dose = [{ after_days = 0, protection = 1 }]", StringComparison.Ordinal);
}
