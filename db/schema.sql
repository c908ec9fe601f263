-- Generated from the migrations by `python -m tools.generate`.

CREATE TABLE alembic_version (
    version_num VARCHAR(32) NOT NULL,
    CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);

CREATE TABLE aliases (
    alias TEXT NOT NULL,
    species TEXT,
    electrolyte TEXT,
    solvent TEXT,
    PRIMARY KEY (alias),
    CONSTRAINT aliases_of CHECK (coalesce(species, electrolyte, solvent) NOT NULL),
    FOREIGN KEY(species) REFERENCES species (name),
    FOREIGN KEY(electrolyte) REFERENCES electrolytes (name),
    FOREIGN KEY(solvent) REFERENCES solvents (name)
);

CREATE TABLE cache (
    id INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    command TEXT NOT NULL,
    subject TEXT NOT NULL,
    model TEXT,
    time TEXT NOT NULL,
    bytes INTEGER NOT NULL,
    inputs TEXT NOT NULL,
    answer TEXT NOT NULL,
    PRIMARY KEY (id),
    UNIQUE ("key")
);

CREATE TABLE constants (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    set_name TEXT NOT NULL,
    kind TEXT NOT NULL,
    defines TEXT NOT NULL,
    reaction TEXT NOT NULL,
    log_k FLOAT,
    enthalpy FLOAT,
    heat_capacity FLOAT,
    analytic JSON,
    medium TEXT,
    ionic_strength FLOAT NOT NULL,
    scale TEXT NOT NULL,
    uncertainty FLOAT,
    uncertainty_kind TEXT,
    printed TEXT,
    solvent TEXT NOT NULL,
    temperature FLOAT,
    method TEXT,
    source TEXT NOT NULL,
    locator TEXT,
    via TEXT,
    status TEXT NOT NULL,
    note TEXT,
    "key" TEXT NOT NULL,
    supersedes TEXT,
    import_id INTEGER,
    CONSTRAINT constants_kind CHECK (kind IN ('aqueous', 'solid', 'gas', 'acid')),
    CONSTRAINT constants_scale CHECK (scale IN ('molal', 'molar')),
    CONSTRAINT constants_number CHECK (log_k NOT NULL OR analytic NOT NULL),
    CONSTRAINT constants_ionic_strength CHECK (ionic_strength >= 0),
    CONSTRAINT constants_status CHECK (status IN ('recommended', 'alternative', 'suspect', 'superseded')),
    CONSTRAINT constants_method CHECK (method IN ('measured', 'evaluated', 'fitted', 'calculated', 'estimated')),
    CONSTRAINT constants_uncertainty CHECK (uncertainty >= 0),
    CONSTRAINT constants_temperature CHECK (temperature > 0),
    FOREIGN KEY(set_name) REFERENCES parameter_sets (name),
    FOREIGN KEY(solvent) REFERENCES solvents (name),
    FOREIGN KEY(source) REFERENCES sources ("key"),
    UNIQUE ("key"),
    FOREIGN KEY(supersedes) REFERENCES constants ("key") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY(import_id) REFERENCES imports (id)
);

CREATE INDEX ix_constants_import_id ON constants (import_id);

CREATE INDEX ix_constants_set_name ON constants (set_name);

CREATE INDEX ix_constants_supersedes ON constants (supersedes);

CREATE TABLE decisions (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    property_values_key TEXT,
    parameters_key TEXT,
    constants_key TEXT,
    measurements_key TEXT,
    action TEXT NOT NULL,
    reason TEXT,
    import_id INTEGER NOT NULL,
    CONSTRAINT decisions_action CHECK (action IN ('prefer', 'suspect')),
    CONSTRAINT decisions_one_row CHECK ((property_values_key NOT NULL) + (parameters_key NOT NULL) + (constants_key NOT NULL) + (measurements_key NOT NULL) = 1),
    FOREIGN KEY(property_values_key) REFERENCES property_values ("key"),
    FOREIGN KEY(parameters_key) REFERENCES parameters ("key"),
    FOREIGN KEY(constants_key) REFERENCES constants ("key"),
    FOREIGN KEY(measurements_key) REFERENCES measurements ("key"),
    FOREIGN KEY(import_id) REFERENCES imports (id)
);

CREATE INDEX ix_decisions_constants_key ON decisions (constants_key);

CREATE INDEX ix_decisions_measurements_key ON decisions (measurements_key);

CREATE INDEX ix_decisions_parameters_key ON decisions (parameters_key);

CREATE INDEX ix_decisions_property_values_key ON decisions (property_values_key);

CREATE TABLE electrolytes (
    name TEXT NOT NULL,
    cation TEXT NOT NULL,
    anion TEXT NOT NULL,
    import_id INTEGER,
    PRIMARY KEY (name),
    CONSTRAINT electrolytes_ions UNIQUE (cation, anion),
    FOREIGN KEY(cation) REFERENCES species (name),
    FOREIGN KEY(anion) REFERENCES species (name),
    FOREIGN KEY(import_id) REFERENCES imports (id)
);

CREATE TABLE error_curves (
    model TEXT NOT NULL,
    set_name TEXT NOT NULL,
    subject TEXT NOT NULL,
    ionic_strength JSON NOT NULL,
    gamma JSON NOT NULL,
    phi JSON NOT NULL,
    gamma_per_kelvin JSON NOT NULL,
    phi_per_kelvin JSON NOT NULL,
    salts INTEGER,
    PRIMARY KEY (model, set_name, subject)
);

CREATE TABLE evaluations (
    set_name TEXT NOT NULL,
    electrolyte TEXT NOT NULL,
    sources JSON NOT NULL,
    points INTEGER NOT NULL,
    m_min FLOAT NOT NULL,
    m_max FLOAT NOT NULL,
    t_min FLOAT NOT NULL,
    t_max FLOAT NOT NULL,
    t_m_max FLOAT NOT NULL,
    scatter FLOAT,
    names JSON,
    covariance JSON,
    rejected JSON,
    t_source TEXT,
    note TEXT,
    PRIMARY KEY (set_name, electrolyte),
    CONSTRAINT evaluations_ranges CHECK (m_min <= m_max AND t_min <= t_max),
    FOREIGN KEY(set_name) REFERENCES parameter_sets (name),
    FOREIGN KEY(electrolyte) REFERENCES electrolytes (name),
    FOREIGN KEY(t_source) REFERENCES sources ("key")
);

CREATE TABLE fits (
    set_name TEXT NOT NULL,
    model TEXT NOT NULL,
    electrolyte TEXT,
    series JSON NOT NULL,
    names JSON NOT NULL,
    covariance JSON NOT NULL,
    import_id INTEGER NOT NULL, base TEXT,
    UNIQUE (set_name, model, electrolyte),
    FOREIGN KEY(set_name) REFERENCES parameter_sets (name),
    FOREIGN KEY(electrolyte) REFERENCES electrolytes (name),
    FOREIGN KEY(import_id) REFERENCES imports (id)
);

CREATE UNIQUE INDEX ix_fits_of_mixtures ON fits (set_name, model) WHERE electrolyte IS NULL;

CREATE TABLE holdings (
    import_id INTEGER NOT NULL,
    table_name TEXT NOT NULL,
    "key" TEXT NOT NULL,
    role TEXT NOT NULL,
    prefers BOOLEAN NOT NULL,
    PRIMARY KEY (import_id, table_name, "key"),
    CONSTRAINT holdings_role CHECK (role IN ('repeats', 'completes', 'doubts')),
    FOREIGN KEY(import_id) REFERENCES imports (id)
);

CREATE TABLE imports (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    file TEXT NOT NULL,
    sha256 TEXT,
    time TEXT NOT NULL,
    source TEXT,
    undone TEXT
);

CREATE TABLE measurements (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    series TEXT NOT NULL,
    electrolyte TEXT,
    quantity TEXT NOT NULL,
    concentration FLOAT NOT NULL,
    scale TEXT NOT NULL,
    value FLOAT NOT NULL,
    weight FLOAT,
    uncertainty FLOAT,
    uncertainty_kind TEXT,
    printed TEXT,
    solvent TEXT NOT NULL,
    temperature FLOAT,
    method TEXT,
    source TEXT NOT NULL,
    locator TEXT,
    via TEXT,
    status TEXT NOT NULL,
    note TEXT,
    "key" TEXT NOT NULL,
    supersedes TEXT,
    import_id INTEGER, others JSON, pressure FLOAT CONSTRAINT measurements_pressure CHECK (pressure > 0), phase TEXT, reference TEXT REFERENCES electrolytes (name), diluted_to FLOAT CONSTRAINT measurements_diluted_to CHECK (diluted_to >= 0),
    CONSTRAINT measurements_scale CHECK (scale IN ('molal', 'molar')),
    CONSTRAINT measurements_concentration CHECK (concentration >= 0),
    CONSTRAINT measurements_status CHECK (status IN ('recommended', 'alternative', 'suspect', 'superseded')),
    CONSTRAINT measurements_method CHECK (method IN ('measured', 'evaluated', 'fitted', 'calculated', 'estimated')),
    CONSTRAINT measurements_uncertainty CHECK (uncertainty >= 0),
    CONSTRAINT measurements_temperature CHECK (temperature > 0),
    FOREIGN KEY(electrolyte) REFERENCES electrolytes (name),
    FOREIGN KEY(solvent) REFERENCES solvents (name),
    FOREIGN KEY(source) REFERENCES sources ("key"),
    UNIQUE ("key"),
    FOREIGN KEY(supersedes) REFERENCES measurements ("key") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY(import_id) REFERENCES imports (id)
);

CREATE INDEX ix_measurements_electrolyte ON measurements (electrolyte);

CREATE INDEX ix_measurements_import_id ON measurements (import_id);

CREATE INDEX ix_measurements_supersedes ON measurements (supersedes);

CREATE TABLE meta (
    "key" TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY ("key")
);

CREATE TABLE parameter_sets (
    name TEXT NOT NULL,
    source TEXT NOT NULL,
    description TEXT,
    rank INTEGER,
    t_min FLOAT,
    t_max FLOAT,
    ionic_strength_max FLOAT,
    import_id INTEGER,
    PRIMARY KEY (name),
    FOREIGN KEY(source) REFERENCES sources ("key"),
    FOREIGN KEY(import_id) REFERENCES imports (id)
);

CREATE TABLE parameters (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    set_name TEXT NOT NULL,
    model TEXT NOT NULL,
    name TEXT NOT NULL,
    species1 TEXT,
    species2 TEXT,
    species3 TEXT,
    electrolyte TEXT,
    value FLOAT NOT NULL,
    t_coefficients JSON,
    m_min FLOAT,
    m_max FLOAT,
    t_min FLOAT,
    t_max FLOAT,
    uncertainty FLOAT,
    uncertainty_kind TEXT,
    printed TEXT,
    solvent TEXT NOT NULL,
    temperature FLOAT,
    method TEXT,
    source TEXT NOT NULL,
    locator TEXT,
    via TEXT,
    status TEXT NOT NULL,
    note TEXT,
    "key" TEXT NOT NULL,
    supersedes TEXT,
    import_id INTEGER, substance TEXT, charge INTEGER,
    CONSTRAINT parameters_m CHECK (m_min >= 0 AND m_max > 0 AND m_min <= m_max),
    CONSTRAINT parameters_t CHECK (t_min <= t_max),
    CONSTRAINT parameters_status CHECK (status IN ('recommended', 'alternative', 'suspect', 'superseded')),
    CONSTRAINT parameters_method CHECK (method IN ('measured', 'evaluated', 'fitted', 'calculated', 'estimated')),
    CONSTRAINT parameters_uncertainty CHECK (uncertainty >= 0),
    CONSTRAINT parameters_temperature CHECK (temperature > 0),
    FOREIGN KEY(set_name) REFERENCES parameter_sets (name),
    FOREIGN KEY(species1) REFERENCES species (name),
    FOREIGN KEY(species2) REFERENCES species (name),
    FOREIGN KEY(species3) REFERENCES species (name),
    FOREIGN KEY(electrolyte) REFERENCES electrolytes (name),
    FOREIGN KEY(solvent) REFERENCES solvents (name),
    FOREIGN KEY(source) REFERENCES sources ("key"),
    UNIQUE ("key"),
    FOREIGN KEY(supersedes) REFERENCES parameters ("key") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY(import_id) REFERENCES imports (id)
);

CREATE INDEX ix_parameters_import_id ON parameters (import_id);

CREATE INDEX ix_parameters_set_name ON parameters (set_name, model);

CREATE INDEX ix_parameters_species ON parameters (species1, model);

CREATE INDEX ix_parameters_supersedes ON parameters (supersedes);

CREATE TABLE properties (
    name TEXT NOT NULL,
    unit TEXT NOT NULL,
    subject TEXT NOT NULL,
    description TEXT NOT NULL,
    plausible_min FLOAT,
    plausible_max FLOAT,
    PRIMARY KEY (name),
    CONSTRAINT properties_subject CHECK (subject IN ('species', 'electrolyte', 'solvent'))
);

CREATE TABLE property_values (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    species TEXT,
    electrolyte TEXT,
    property TEXT NOT NULL,
    value FLOAT,
    value_min FLOAT,
    value_max FLOAT,
    medium TEXT,
    variant TEXT,
    coordination TEXT,
    spin TEXT,
    uncertainty FLOAT,
    uncertainty_kind TEXT,
    printed TEXT,
    solvent TEXT NOT NULL,
    temperature FLOAT,
    method TEXT,
    source TEXT NOT NULL,
    locator TEXT,
    via TEXT,
    status TEXT NOT NULL,
    note TEXT,
    "key" TEXT NOT NULL,
    supersedes TEXT,
    import_id INTEGER,
    CONSTRAINT property_values_spin CHECK (spin IN ('high', 'low')),
    CONSTRAINT values_one_subject CHECK (species IS NULL OR electrolyte IS NULL),
    CONSTRAINT values_number CHECK (value NOT NULL OR coalesce(value_min <= value_max, 0)),
    CONSTRAINT property_values_status CHECK (status IN ('recommended', 'alternative', 'suspect', 'superseded')),
    CONSTRAINT property_values_method CHECK (method IN ('measured', 'evaluated', 'fitted', 'calculated', 'estimated')),
    CONSTRAINT property_values_uncertainty CHECK (uncertainty >= 0),
    CONSTRAINT property_values_temperature CHECK (temperature > 0),
    FOREIGN KEY(species) REFERENCES species (name),
    FOREIGN KEY(electrolyte) REFERENCES electrolytes (name),
    FOREIGN KEY(property) REFERENCES properties (name),
    FOREIGN KEY(solvent) REFERENCES solvents (name),
    FOREIGN KEY(source) REFERENCES sources ("key"),
    UNIQUE ("key"),
    FOREIGN KEY(supersedes) REFERENCES property_values ("key") DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY(import_id) REFERENCES imports (id)
);

CREATE INDEX ix_property_values_electrolyte ON property_values (electrolyte);

CREATE INDEX ix_property_values_import_id ON property_values (import_id);

CREATE INDEX ix_property_values_species ON property_values (species, property);

CREATE INDEX ix_property_values_supersedes ON property_values (supersedes);

CREATE TABLE reagents (
    id INTEGER NOT NULL,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    base TEXT NOT NULL,
    formula TEXT,
    charge_in_salts INTEGER NOT NULL,
    anions TEXT,
    aliases TEXT,
    source TEXT NOT NULL,
    locator TEXT,
    note TEXT,
    import_id INTEGER,
    PRIMARY KEY (id),
    CONSTRAINT reagents_kind CHECK (kind IN ('acid_or_base', 'inert')),
    FOREIGN KEY(source) REFERENCES sources ("key"),
    FOREIGN KEY(import_id) REFERENCES imports (id)
);

CREATE TABLE reviews (
    finding TEXT NOT NULL,
    verdict TEXT NOT NULL,
    PRIMARY KEY (finding)
);

CREATE TABLE solvents (
    name TEXT NOT NULL,
    import_id INTEGER,
    PRIMARY KEY (name),
    FOREIGN KEY(import_id) REFERENCES imports (id)
);

CREATE TABLE sources (
    "key" TEXT NOT NULL,
    citation TEXT NOT NULL,
    doi TEXT,
    bibtex JSON,
    import_id INTEGER,
    PRIMARY KEY ("key"),
    CONSTRAINT sources_named CHECK (key <> '' AND citation <> ''),
    UNIQUE (doi),
    FOREIGN KEY(import_id) REFERENCES imports (id)
);

CREATE TABLE species (
    name TEXT NOT NULL,
    charge INTEGER NOT NULL,
    kind TEXT NOT NULL,
    identity TEXT NOT NULL,
    common_name TEXT,
    import_id INTEGER,
    PRIMARY KEY (name),
    CONSTRAINT species_kind CHECK (kind IN ('ion', 'neutral', 'solid', 'gas')),
    CONSTRAINT species_charge CHECK (kind <> 'ion' OR charge <> 0),
    FOREIGN KEY(import_id) REFERENCES imports (id)
);

CREATE TABLE standard_states (
    name TEXT NOT NULL,
    set_name TEXT NOT NULL,
    formula TEXT NOT NULL,
    phase TEXT NOT NULL,
    identity TEXT NOT NULL,
    charge INTEGER NOT NULL,
    other_names TEXT,
    gibbs FLOAT NOT NULL,
    enthalpy FLOAT NOT NULL,
    entropy FLOAT NOT NULL,
    heat_capacity FLOAT,
    volume FLOAT,
    omega FLOAT,
    t_max FLOAT,
    heat_terms JSON,
    volume_terms JSON,
    later_phases JSON,
    source TEXT NOT NULL,
    second_source TEXT,
    locator TEXT NOT NULL,
    via TEXT NOT NULL,
    status TEXT NOT NULL,
    note TEXT, is_organic BOOLEAN DEFAULT '0' NOT NULL,
    PRIMARY KEY (name),
    CONSTRAINT standard_states_phase CHECK (phase IN ('aq', 's', 'l', 'g')),
    CONSTRAINT standard_states_status CHECK (status IN ('recommended', 'suspect')),
    FOREIGN KEY(set_name) REFERENCES parameter_sets (name),
    FOREIGN KEY(source) REFERENCES sources ("key"),
    FOREIGN KEY(second_source) REFERENCES sources ("key")
);

CREATE TABLE synonyms (
    id INTEGER NOT NULL,
    name TEXT NOT NULL,
    means TEXT NOT NULL,
    source TEXT NOT NULL,
    locator TEXT,
    note TEXT,
    import_id INTEGER,
    PRIMARY KEY (id),
    FOREIGN KEY(source) REFERENCES sources ("key"),
    FOREIGN KEY(import_id) REFERENCES imports (id)
);

CREATE TABLE trait_kinds (
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    PRIMARY KEY (name)
);

CREATE TABLE traits (
    id INTEGER NOT NULL,
    trait TEXT NOT NULL,
    subject TEXT NOT NULL,
    partner TEXT,
    number FLOAT,
    text TEXT,
    source TEXT NOT NULL,
    locator TEXT,
    note TEXT,
    import_id INTEGER,
    PRIMARY KEY (id),
    FOREIGN KEY(source) REFERENCES sources ("key"),
    FOREIGN KEY(import_id) REFERENCES imports (id)
);

CREATE INDEX ix_traits_trait ON traits (trait);

CREATE TABLE verified_ranges (
    set_name TEXT NOT NULL,
    electrolyte TEXT NOT NULL,
    m_max FLOAT NOT NULL,
    t_min FLOAT NOT NULL,
    t_max FLOAT NOT NULL,
    fails_beyond BOOLEAN NOT NULL,
    PRIMARY KEY (set_name, electrolyte),
    CONSTRAINT verified_ranges_ranges CHECK (m_max >= 0 AND t_min <= t_max),
    FOREIGN KEY(set_name) REFERENCES parameter_sets (name),
    FOREIGN KEY(electrolyte) REFERENCES electrolytes (name)
);

CREATE VIEW cache_inputs AS
SELECT cache.id AS cache_id, json_extract(link.value, '$[0]') AS input_table,
    json_extract(link.value, '$[1]') AS input_id
FROM cache, json_each(cache.inputs) link;

CREATE VIEW citations AS
SELECT key, citation, doi, import_id IS NULL AS bundled FROM sources;

CREATE VIEW constants_rated AS
SELECT t."id", t."set_name", t."kind", t."defines", t."reaction", t."log_k", t."enthalpy", t."heat_capacity", t."analytic", t."medium", t."ionic_strength", t."scale", t."uncertainty", t."uncertainty_kind", t."printed", t."solvent", t."temperature", t."method", t."source", t."locator", t."via", t."note", t."key", t."supersedes", t."import_id",
    CASE
        WHEN t.status = 'superseded'
            OR EXISTS (SELECT 1 FROM constants newer WHERE newer.supersedes = t.key)
            THEN 'superseded'
        WHEN d.action = 'suspect' THEN 'suspect'
        WHEN d.action = 'prefer' THEN 'recommended'
        ELSE t.status
    END AS status,
    CASE WHEN d.action = 'prefer' THEN d.id ELSE 0 END AS preference
FROM constants t
LEFT JOIN decisions d ON d.id = (SELECT max(id) FROM decisions WHERE constants_key = t.key);

CREATE VIEW ions AS
SELECT name AS species, charge, common_name,
    (SELECT count(*) FROM property_values WHERE species = name) AS value_count
FROM species WHERE kind = 'ion';

CREATE VIEW measurements_rated AS
SELECT t."id", t."series", t."electrolyte", t."quantity", t."concentration", t."scale", t."value", t."weight", t."uncertainty", t."uncertainty_kind", t."printed", t."solvent", t."temperature", t."method", t."source", t."locator", t."via", t."note", t."key", t."supersedes", t."import_id",
    CASE
        WHEN t.status = 'superseded'
            OR EXISTS (SELECT 1 FROM measurements newer WHERE newer.supersedes = t.key)
            THEN 'superseded'
        WHEN d.action = 'suspect' THEN 'suspect'
        WHEN d.action = 'prefer' THEN 'recommended'
        ELSE t.status
    END AS status,
    CASE WHEN d.action = 'prefer' THEN d.id ELSE 0 END AS preference, t."others", t."pressure", t."phase", t."reference", t."diluted_to"
FROM measurements t
LEFT JOIN decisions d ON d.id = (SELECT max(id) FROM decisions WHERE measurements_key = t.key);

CREATE VIEW parameters_rated AS
SELECT t."id", t."set_name", t."model", t."name", t."species1", t."species2", t."species3", t."electrolyte", t."value", t."t_coefficients", t."m_min", t."m_max", t."t_min", t."t_max", t."uncertainty", t."uncertainty_kind", t."printed", t."solvent", t."temperature", t."method", t."source", t."locator", t."via", t."note", t."key", t."supersedes", t."import_id",
    CASE
        WHEN t.status = 'superseded'
            OR EXISTS (SELECT 1 FROM parameters newer WHERE newer.supersedes = t.key)
            THEN 'superseded'
        WHEN d.action = 'suspect' THEN 'suspect'
        WHEN d.action = 'prefer' THEN 'recommended'
        ELSE t.status
    END AS status,
    CASE WHEN d.action = 'prefer' THEN d.id ELSE 0 END AS preference, t."substance", t."charge"
FROM parameters t
LEFT JOIN decisions d ON d.id = (SELECT max(id) FROM decisions WHERE parameters_key = t.key);

CREATE VIEW pitzer_parameters AS
SELECT set_name, electrolyte, species1 AS cation, species2 AS anion, solvent, temperature,
    max(CASE name WHEN 'beta0' THEN value END) AS beta0,
    max(CASE name WHEN 'beta1' THEN value END) AS beta1,
    max(CASE name WHEN 'beta2' THEN value END) AS beta2,
    max(CASE name WHEN 'cphi' THEN value END) AS cphi,
    max(m_max) AS m_max, max(status) AS status, min(source) AS source, min(locator) AS locator
FROM parameters_rated
WHERE model = 'pitzer' AND electrolyte NOT NULL AND status <> 'superseded' AND name IN ('beta0', 'beta1', 'beta2', 'cphi')
GROUP BY set_name, electrolyte, solvent, temperature;

CREATE VIEW property_values_rated AS
SELECT t."id", t."species", t."electrolyte", t."property", t."value", t."value_min", t."value_max", t."medium", t."variant", t."coordination", t."spin", t."uncertainty", t."uncertainty_kind", t."printed", t."solvent", t."temperature", t."method", t."source", t."locator", t."via", t."note", t."key", t."supersedes", t."import_id",
    CASE
        WHEN t.status = 'superseded'
            OR EXISTS (SELECT 1 FROM property_values newer WHERE newer.supersedes = t.key)
            THEN 'superseded'
        WHEN d.action = 'suspect' THEN 'suspect'
        WHEN d.action = 'prefer' THEN 'recommended'
        ELSE t.status
    END AS status,
    CASE WHEN d.action = 'prefer' THEN d.id ELSE 0 END AS preference
FROM property_values t
LEFT JOIN decisions d ON d.id = (SELECT max(id) FROM decisions WHERE property_values_key = t.key);

CREATE VIEW radii AS
SELECT v.id, species, property, value, unit, uncertainty, coordination, spin, status, source,
    locator
FROM property_values_rated v JOIN properties ON properties.name = property
WHERE property GLOB 'radius_*';

CREATE VIEW sis_parameters AS
SELECT set_name, electrolyte, species1 AS cation, species2 AS anion, solvent, temperature,
    max(CASE name WHEN 'a' THEN value END) AS a,
    max(CASE name WHEN 'b_cation' THEN value END) AS b_cation,
    max(CASE name WHEN 'b_anion' THEN value END) AS b_anion,
    max(m_max) AS m_max, max(status) AS status, min(source) AS source, min(locator) AS locator
FROM parameters_rated
WHERE model = 'sis' AND electrolyte NOT NULL AND status <> 'superseded' AND name IN ('a', 'b_cation', 'b_anion')
GROUP BY set_name, electrolyte, solvent, temperature;
