"""The first sheet: the all-in cost, added up from the other sheets, and the main quantities."""

from collections.abc import Mapping

from xlsxwriter.workbook import Worksheet

from plotplan.formats.writers.cell_text import write_text
from plotplan.plant.records.site import SITE
from plotplan.report.workbook.listing import COUNT, HEADER, MONEY, TENTHS, TOTAL, Amount, Listing, Styles
from plotplan.results.run import Run

_WIDTHS = 30, 22, 92
_GREY = "#59636E"


class Summary:
    def __init__(self, sheet: Worksheet, styles: Styles, run: Run, listings: Mapping[str, Listing]) -> None:
        self.sheet, self.styles, self.run, self.listings = sheet, styles, run, listings
        self.row = 0

    def write(self) -> None:
        for part in (self._title, self._costs, self._other_costs, self._quantities, self._notes):
            part()
            self.row += 1
        for index, width in enumerate(_WIDTHS):
            self.sheet.set_column(index, index, width)
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()

    def _title(self) -> None:
        run, summary = self.run, self.run.summary
        self._text(summary.project or summary.plant, bold=True, font_size=16)
        facts = {
            "Plant": summary.project and summary.plant,
            "Drawing": summary.drawing_number,
            "Revision": summary.revision,
            "Run": summary.run_id,
            "Note": summary.note,
        }
        for name, fact in facts.items():
            if fact:
                self._text(f"{name}: {fact}", font_color=_GREY)
        self._text(f"Made on {summary.started_at:%Y-%m-%d %H:%M} UTC by plotplan {summary.version}", font_color=_GREY)
        warnings = {
            "Rules that this layout breaks: {:,}. See the sheet Violations.": run.violations,
            "Lines that found no route: {:,}. They count at their estimates; the sheet Lines says why.": run.unrouted,
        }
        for text, cases in warnings.items():
            if cases:
                self._text(text.format(len(cases)), bold=True, font_color="#B42318")

    def _costs(self) -> None:
        run, years = self.run, self.run.summary.years
        self._heading("Cost", run.summary.currency, "What it holds")
        lines = "Pipe, bends and pumping along the routes" if run.is_routed else "Pipe and pumping, as estimated"
        open_land = run.costs[SITE].land_cost if SITE in run.costs else 0
        parts = [
            self._money("Lines", self._of("Take-off", "Cost"), lines),
            self._money("Hook-ups", self._of("Lines", "Hook-up"), "Of the lines that leave a module"),
            self._money("Racks", self._of("Racks", "Cost"), "New ones"),
            self._money("Roads", self._of("Roads", "Cost"), "New ones"),
            self._money("Land and floors", self._of("Modules", "Land"), "The modules' footprints and decks"),
            self._money("Open land", open_land, "Between the modules"),
            self._money("Protection", self._of("Hazards", "Protection cost"), "The option chosen for each hazard"),
        ]
        total = Amount(f"SUM({parts[0].formula}:{parts[-1].formula})", sum(part.value for part in parts))
        spent = self._money("Money spent", total, "Without the equipment's purchase", **TOTAL)
        when = f"over {years:g} years, not discounted" if run.has_frequencies else "if each event happens once"
        loss = self._money("Expected loss", self._of("Hazards", "Expected loss"), f"Not spent: probable damage {when}")
        all_in = Amount(f"{spent.formula}+{loss.formula}", spent.value + loss.value)
        self._money("All-in cost", all_in, "Money spent and expected loss", **TOTAL)

    def _other_costs(self) -> None:
        self._heading("For comparison", self.run.summary.currency, "")
        self._money("Equipment purchase", self._of("Equipment", "Purchase"), "As given. It is not in the all-in cost")
        if self.run.has_streets:
            meaning = "The all-in cost with the lines at their estimates, and neither racks nor roads"
            self._money("Total cost", self.run.summary.total_cost, meaning)

    def _quantities(self) -> None:
        self._heading("Quantity", "", "")
        unweighed = self._of("Modules", "Items without").value
        lacking = f"Without {unweighed:,.0f} of the items, which have none" if unweighed else ""
        for name, amount, numbers, meaning in (
            ("Items", self._of("Modules", "Items"), COUNT, ""),
            ("Equipment weight (kg)", self._of("Modules", "Equipment weight"), COUNT, lacking),
            ("Footprints (m²)", self._of("Modules", "Footprint"), TENTHS, ""),
            (
                "Deck area (m²)",
                self._of("Modules", "Deck"),
                TENTHS,
                "Footprint × floors built, the lowest and openings too",
            ),
            ("Lines", self._of("Take-off", "Lines"), COUNT, ""),
            (
                "Pipe, routed (m)",
                self._of("Take-off", "Routed"),
                TENTHS,
                "Along the centre line, with nothing off for elbows",
            ),
            ("Bends", self._of("Take-off", "Bends"), COUNT, ""),
            (
                "Pipe, estimated (m)",
                self._of("Take-off", "Estimated"),
                TENTHS,
                "Of the lines without a route: along the axes, from end to end",
            ),
            ("Racks (m)", self._of("Racks", "Length"), TENTHS, ""),
            ("Roads (m)", self._of("Roads", "Length"), TENTHS, "Along the centre line"),
        ):
            if amount.value:
                self._figure(name, amount, numbers, meaning)

    def _notes(self) -> None:
        grid, crs = self.run.grid, self.run.summary.crs
        self._text(
            "Coordinates are those of an item's centre, and its elevation is that of its foot.", font_color=_GREY
        )
        if self.run.summary.anchored or grid.degrees:
            self._text(
                f"The grid's (0, 0) is at easting {grid.origin[0]:.3f}, northing {grid.origin[1]:.3f}"
                f"{f' in {crs}' if crs else ''}. Its x lies {grid.degrees:.4f}° anticlockwise from east.",
                font_color=_GREY,
            )

    def _of(self, title: str, header: str) -> Amount:
        return self.listings[title].total(header)

    def _text(self, text: str, **look: object) -> None:
        write_text(self.sheet, self.row, 0, text, self.styles.text(**look))
        self.row += 1

    def _heading(self, name: str, unit: str, meaning: str) -> None:
        write_text(self.sheet, self.row, 1, unit, self.styles.text(align="right", **HEADER))
        write_text(self.sheet, self.row, 2, meaning, self.styles.text(indent=2, **HEADER))
        self._text(name, **HEADER)

    def _money(self, name: str, amount: Amount | float, meaning: str, **look: object) -> Amount:
        return self._figure(name, amount, MONEY, meaning, **look)

    def _figure(self, name: str, amount: Amount | float, numbers: str, meaning: str, **look: object) -> Amount:
        """Gives its cell."""
        style = self.styles.of(num_format=numbers, **look)
        if isinstance(amount, Amount):
            self.sheet.write_formula(self.row, 1, f"={amount.formula}", style, amount.value)
        else:
            self.sheet.write_number(self.row, 1, amount, style)
        aside = self.styles.text(**look | {"indent": 2, "bold": False, "font_color": _GREY})
        write_text(self.sheet, self.row, 2, meaning, aside)
        self._text(name, **look)
        return Amount(f"B{self.row}", amount.value if isinstance(amount, Amount) else amount)
