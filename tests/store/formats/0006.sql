-- A database of format 0006 after the `fill` fixture, with a reagent, a synonym and a trait of the
-- user's, made-up measurements of mixtures and a joint fit, and without the bundled rows that it
-- does not use. Never edit it.
PRAGMA application_id = 1229934163;
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
    version_num VARCHAR(32) NOT NULL,
    CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0006');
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
INSERT INTO "constants" VALUES(2480,'smith2024','aqueous','OgCl+','Og+2 + Cl- = OgCl+',1.5,NULL,NULL,NULL,NULL,0.0,'molal',NULL,NULL,'1.5','water',298.15,NULL,'smith2024',NULL,NULL,'alternative',NULL,'3760552b84c3092c083e',NULL,4);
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
INSERT INTO "decisions" VALUES(1,'a2699196b71087f0ca4f',NULL,NULL,NULL,'prefer','imported with --prefer',1);
INSERT INTO "decisions" VALUES(2,'ef1c8f3d726ee034916c',NULL,NULL,NULL,'prefer','imported with --prefer',1);
INSERT INTO "decisions" VALUES(3,NULL,'035e5c7c5efa72a0ce84',NULL,NULL,'prefer','imported with --prefer',2);
INSERT INTO "decisions" VALUES(4,NULL,'c037deac135e93c5d831',NULL,NULL,'prefer','imported with --prefer',2);
INSERT INTO "decisions" VALUES(5,NULL,'d3946bc1610e1f3a4339',NULL,NULL,'prefer','imported with --prefer',2);
INSERT INTO "decisions" VALUES(6,NULL,NULL,'3760552b84c3092c083e',NULL,'prefer','imported with --prefer',4);
INSERT INTO "decisions" VALUES(7,'ef704b0e5c0aa1bc3522',NULL,NULL,NULL,'prefer','erratum',5);
INSERT INTO "decisions" VALUES(8,'5b9b2f9f1114aed881a3-0',NULL,NULL,NULL,'suspect','doubt',6);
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
INSERT INTO "electrolytes" VALUES('KBr','K+','Br-',NULL);
INSERT INTO "electrolytes" VALUES('KCl','K+','Cl-',NULL);
INSERT INTO "electrolytes" VALUES('NaCl','Na+','Cl-',NULL);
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
INSERT INTO "fits" VALUES('my-fit','huckel','NaCl','["crc2016:NaCl"]','["a", "b"]','[[0.004809498655529136, -7.945506534752344e-05], [-7.945506534752344e-05, 1.7406066089153313e-06]]',7,NULL);
INSERT INTO "fits" VALUES('my-mixture','pitzer',NULL,'["jones2025:KCl+NaCl"]','["theta[K+ Na+]", "psi[K+ Na+ Cl-]"]','[[1.4410133223919042e-07, -4.080211057168202e-08], [-4.080211057168202e-08, 1.2367612825014836e-08]]',9,NULL);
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
INSERT INTO "imports" VALUES(1,'table.csv','5bd57545ad80a833c3243021f7f7022711732bd05a4fa9a05d3a560bfc9a07fd','2026-12-21T15:05:16Z','smith2024',NULL);
INSERT INTO "imports" VALUES(2,'table.csv','abe7d2f47df4534e8a7005c30e3b291823de5870ec5137a873d41471a96165d3','2026-12-21T15:05:16Z','smith2024',NULL);
INSERT INTO "imports" VALUES(3,'table.csv','558ea21de7a9d49f12c898d324ae733ca24db81c1edd9b55bca78dfa583f13d0','2026-12-21T15:05:16Z','smith2024',NULL);
INSERT INTO "imports" VALUES(4,'table.csv','3e6fc79e0933763eaefc3ba076759f622278bc71283cdd59bf4b55bb0d56f868','2026-12-21T15:05:16Z','smith2024',NULL);
INSERT INTO "imports" VALUES(5,'correction of value 1057',NULL,'2026-12-21T15:05:16Z','marcus1991',NULL);
INSERT INTO "imports" VALUES(6,'value 1033 marked suspect',NULL,'2026-12-21T15:05:16Z',NULL,NULL);
INSERT INTO "imports" VALUES(7,'fit of crc2016:NaCl',NULL,'2026-12-21T15:05:17Z',NULL,NULL);
INSERT INTO "imports" VALUES(8,'mixtures.json','abe57959cab297e6904e176c4d4b8f9f32366c05deb2b1bfda1ece6831a08f1a','2026-12-25T06:04:59Z','jones2025',NULL);
INSERT INTO "imports" VALUES(9,'fit of jones2025:KCl+NaCl',NULL,'2026-12-25T06:05:01Z',NULL,NULL);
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
INSERT INTO "measurements" VALUES(62,'crc2016:NaCl','NaCl','gamma',0.1,'molal',0.778,NULL,NULL,NULL,NULL,'water',298.15,'evaluated','crc2016','pyEQL: CRC_activity_coefficient.csv','pyEQL 1.7.5; not checked against the printed table','recommended',NULL,'b49b78c19bfce7697532-0',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(63,'crc2016:NaCl','NaCl','gamma',0.2,'molal',0.735,NULL,NULL,NULL,NULL,'water',298.15,'evaluated','crc2016','pyEQL: CRC_activity_coefficient.csv','pyEQL 1.7.5; not checked against the printed table','recommended',NULL,'e4ec1c24bf926550ec30-0',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(64,'crc2016:NaCl','NaCl','gamma',0.3,'molal',0.71,NULL,NULL,NULL,NULL,'water',298.15,'evaluated','crc2016','pyEQL: CRC_activity_coefficient.csv','pyEQL 1.7.5; not checked against the printed table','recommended',NULL,'4f688f6914ee48868612-0',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(65,'crc2016:NaCl','NaCl','gamma',0.4,'molal',0.693,NULL,NULL,NULL,NULL,'water',298.15,'evaluated','crc2016','pyEQL: CRC_activity_coefficient.csv','pyEQL 1.7.5; not checked against the printed table','recommended',NULL,'a0765f8e2c851bb3fb76-0',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(66,'crc2016:NaCl','NaCl','gamma',0.5,'molal',0.681,NULL,NULL,NULL,NULL,'water',298.15,'evaluated','crc2016','pyEQL: CRC_activity_coefficient.csv','pyEQL 1.7.5; not checked against the printed table','recommended',NULL,'72f907bdbf96ef0a7444-0',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(67,'crc2016:NaCl','NaCl','gamma',0.6,'molal',0.673,NULL,NULL,NULL,NULL,'water',298.15,'evaluated','crc2016','pyEQL: CRC_activity_coefficient.csv','pyEQL 1.7.5; not checked against the printed table','recommended',NULL,'32028fd5c622e7640efc-0',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(68,'crc2016:NaCl','NaCl','gamma',0.7,'molal',0.667,NULL,NULL,NULL,NULL,'water',298.15,'evaluated','crc2016','pyEQL: CRC_activity_coefficient.csv','pyEQL 1.7.5; not checked against the printed table','recommended',NULL,'9567772e6bdef941faed-0',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(69,'crc2016:NaCl','NaCl','gamma',0.8,'molal',0.662,NULL,NULL,NULL,NULL,'water',298.15,'evaluated','crc2016','pyEQL: CRC_activity_coefficient.csv','pyEQL 1.7.5; not checked against the printed table','recommended',NULL,'3b2e40a5ff711f38b22f-0',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(70,'crc2016:NaCl','NaCl','gamma',0.9,'molal',0.659,NULL,NULL,NULL,NULL,'water',298.15,'evaluated','crc2016','pyEQL: CRC_activity_coefficient.csv','pyEQL 1.7.5; not checked against the printed table','recommended',NULL,'e366cffff8900fe93285-0',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(71,'crc2016:NaCl','NaCl','gamma',1.0,'molal',0.657,NULL,NULL,NULL,NULL,'water',298.15,'evaluated','crc2016','pyEQL: CRC_activity_coefficient.csv','pyEQL 1.7.5; not checked against the printed table','recommended',NULL,'83c799329d2c539c31b2-0',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(72,'crc2016:NaCl','NaCl','gamma',2.0,'molal',0.668,NULL,NULL,NULL,NULL,'water',298.15,'evaluated','crc2016','pyEQL: CRC_activity_coefficient.csv','pyEQL 1.7.5; not checked against the printed table','recommended',NULL,'1f20ab9039ab9c76770e-0',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(73,'crc2016:NaCl','NaCl','gamma',5.0,'molal',0.874,NULL,NULL,NULL,NULL,'water',298.15,'evaluated','crc2016','pyEQL: CRC_activity_coefficient.csv','pyEQL 1.7.5; not checked against the printed table','recommended',NULL,'b57e3ee0a0669e08791e-0',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(142,'smith2024:KBr','KBr','gamma',0.1,'molal',0.77,NULL,NULL,NULL,'0.77','water',298.15,NULL,'smith2024',NULL,NULL,'alternative',NULL,'b35f760d5c3d822c7052',NULL,3,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(143,'smith2024:KBr','KBr','gamma',0.1,'molal',0.77,NULL,NULL,NULL,'0.77','water',298.15,NULL,'smith2024',NULL,NULL,'alternative',NULL,'444d201381000128e60d',NULL,3,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(2583,'jones2025:KCl+NaCl','NaCl','osmotic_coefficient',0.5,'molal',0.912,NULL,NULL,NULL,NULL,'water',298.15,NULL,'jones2025',NULL,NULL,'alternative',NULL,'e2f4dd826c039c874c2b',NULL,8,'{"KCl": 0.5}',NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(2584,'jones2025:KCl+NaCl','NaCl','osmotic_coefficient',1.0,'molal',0.937,NULL,NULL,NULL,NULL,'water',298.15,NULL,'jones2025',NULL,NULL,'alternative',NULL,'376b2e71d84fe1bcc4a5',NULL,8,'{"KCl": 1}',NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(2585,'jones2025:KCl+NaCl','NaCl','osmotic_coefficient',1.0,'molal',0.955,NULL,NULL,NULL,NULL,'water',298.15,NULL,'jones2025',NULL,NULL,'alternative',NULL,'a8af4bdd48654dfb5020',NULL,8,'{"KCl": 2}',NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(2586,'jones2025:KCl+NaCl','NaCl','osmotic_coefficient',2.0,'molal',1.009,NULL,NULL,NULL,NULL,'water',298.15,NULL,'jones2025',NULL,NULL,'alternative',NULL,'59714e53a23a00d97548',NULL,8,'{"KCl": 2}',NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(2587,'jones2025:other','NaCl','isopiestic_molality',1.0,'molal',2.03,NULL,NULL,NULL,NULL,'water',298.15,NULL,'jones2025',NULL,NULL,'alternative',NULL,'ba707eb547b816f314cf',NULL,8,'{"KCl": 1}',NULL,NULL,'KBr',NULL);
INSERT INTO "measurements" VALUES(2588,'jones2025:other','NaCl','freezing_point',1.0,'molal',269.8,NULL,NULL,NULL,NULL,'water',NULL,NULL,'jones2025',NULL,NULL,'alternative',NULL,'1e9a0bcd62fdcf4804d3',NULL,8,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "measurements" VALUES(2589,'jones2025:other','NaCl','dilution_enthalpy',1.0,'molal',0.4,NULL,NULL,NULL,NULL,'water',298.15,NULL,'jones2025',NULL,NULL,'alternative',NULL,'b6718e756ca862322662',NULL,8,NULL,NULL,NULL,NULL,0.1);
INSERT INTO "measurements" VALUES(2590,'jones2025:other',NULL,'solubility',0.0,'molal',0.027,NULL,NULL,NULL,NULL,'water',298.15,NULL,'jones2025',NULL,NULL,'alternative',NULL,'92e1fe4475846a3988c7',NULL,8,'{"NaCl": 1}',1.0,'CO2(g)',NULL,NULL);
CREATE TABLE meta (
    "key" TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY ("key")
);
INSERT INTO "meta" VALUES('seeds','cut down');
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
INSERT INTO "parameter_sets" VALUES('smith2024','smith2024','Imported from table.csv',NULL,NULL,NULL,NULL,2);
INSERT INTO "parameter_sets" VALUES('my-fit','crc2016','Fitted to crc2016:NaCl',NULL,NULL,NULL,NULL,7);
INSERT INTO "parameter_sets" VALUES('my-mixture','jones2025','Fitted to jones2025:KCl+NaCl',NULL,298.15,298.15,4.0,9);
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
INSERT INTO "parameters" VALUES(4716,'smith2024','pitzer','beta0','K+','Cl-',NULL,'KCl',0.05,NULL,NULL,4.0,NULL,NULL,NULL,NULL,'0.05','water',298.15,NULL,'smith2024',NULL,NULL,'alternative',NULL,'035e5c7c5efa72a0ce84',NULL,2,NULL,NULL);
INSERT INTO "parameters" VALUES(4717,'smith2024','pitzer','beta1','K+','Cl-',NULL,'KCl',0.21,NULL,NULL,4.0,NULL,NULL,NULL,NULL,'0.21','water',298.15,NULL,'smith2024',NULL,NULL,'alternative',NULL,'c037deac135e93c5d831',NULL,2,NULL,NULL);
INSERT INTO "parameters" VALUES(4718,'smith2024','pitzer','cphi','K+','Cl-',NULL,'KCl',-0.001,NULL,NULL,4.0,NULL,NULL,NULL,NULL,'-0.001','water',298.15,NULL,'smith2024',NULL,NULL,'alternative',NULL,'d3946bc1610e1f3a4339',NULL,2,NULL,NULL);
INSERT INTO "parameters" VALUES(4719,'my-fit','huckel','a','Na+','Cl-',NULL,'NaCl',3.72610237385069087423e+00,NULL,0.1,5.0,NULL,NULL,6.9350549064366717733e-02,'standard',NULL,'water',298.15,'fitted','crc2016',NULL,NULL,'alternative','Fitted to the series crc2016:NaCl.','ca9b5ebd4d901166de8b',NULL,7,NULL,NULL);
INSERT INTO "parameters" VALUES(4720,'my-fit','huckel','b','Na+','Cl-',NULL,'NaCl',4.87588426685695089379e-02,NULL,0.1,5.0,NULL,NULL,1.31932051030647255404e-03,'standard',NULL,'water',298.15,'fitted','crc2016',NULL,NULL,'alternative','Fitted to the series crc2016:NaCl.','11df923f98de1b5f8fed',NULL,7,NULL,NULL);
INSERT INTO "parameters" VALUES(13990,'my-mixture','pitzer','beta0','K+','Cl-',NULL,'KCl',0.04835,NULL,NULL,2.0,298.15,298.15,NULL,NULL,NULL,'water',298.15,'fitted','pitzer1973','Table I','pytzer 0.3.1; not checked against the printed table','alternative','Held at its value in pitzer1973.','fe3d7ee8820986d41a28',NULL,9,NULL,NULL);
INSERT INTO "parameters" VALUES(13991,'my-mixture','pitzer','beta1','K+','Cl-',NULL,'KCl',0.2122,NULL,NULL,2.0,298.15,298.15,NULL,NULL,NULL,'water',298.15,'fitted','pitzer1973','Table I','pytzer 0.3.1; not checked against the printed table','alternative','Held at its value in pitzer1973.','f505497c8de286ce9293',NULL,9,NULL,NULL);
INSERT INTO "parameters" VALUES(13992,'my-mixture','pitzer','cphi','K+','Cl-',NULL,'KCl',-0.00084,NULL,NULL,2.0,298.15,298.15,NULL,NULL,NULL,'water',298.15,'fitted','pitzer1973','Table I','pytzer 0.3.1; not checked against the printed table','alternative','Held at its value in pitzer1973.','1b692cf9208afe4c86a7',NULL,9,NULL,NULL);
INSERT INTO "parameters" VALUES(13993,'my-mixture','pitzer','beta0','Na+','Cl-',NULL,'NaCl',0.0765,NULL,NULL,2.0,298.15,298.15,NULL,NULL,NULL,'water',298.15,'fitted','pitzer1973','Table I','pytzer 0.3.1; not checked against the printed table','alternative','Held at its value in pitzer1973.','40e1c7f6a6c0831a2dc1',NULL,9,NULL,NULL);
INSERT INTO "parameters" VALUES(13994,'my-mixture','pitzer','beta1','Na+','Cl-',NULL,'NaCl',0.2664,NULL,NULL,2.0,298.15,298.15,NULL,NULL,NULL,'water',298.15,'fitted','pitzer1973','Table I','pytzer 0.3.1; not checked against the printed table','alternative','Held at its value in pitzer1973.','1b2d4abe8d024c76f95f',NULL,9,NULL,NULL);
INSERT INTO "parameters" VALUES(13995,'my-mixture','pitzer','cphi','Na+','Cl-',NULL,'NaCl',0.00127,NULL,NULL,2.0,298.15,298.15,NULL,NULL,NULL,'water',298.15,'fitted','pitzer1973','Table I','pytzer 0.3.1; not checked against the printed table','alternative','Held at its value in pitzer1973.','36f22b7997941f2036c0',NULL,9,NULL,NULL);
INSERT INTO "parameters" VALUES(13996,'my-mixture','pitzer','theta','K+','Na+',NULL,NULL,-1.59900565270481125057e-02,NULL,NULL,NULL,298.15,298.15,3.7960681268806338107e-04,'standard',NULL,'water',298.15,'fitted','jones2025',NULL,NULL,'alternative','Fitted to jones2025:KCl+NaCl','2e48b1c835dd28040bd4',NULL,9,NULL,NULL);
INSERT INTO "parameters" VALUES(13997,'my-mixture','pitzer','psi','K+','Na+','Cl-',NULL,-3.84885263047674702763e-03,NULL,NULL,NULL,298.15,298.15,1.11209769467501528032e-04,'standard',NULL,'water',298.15,'fitted','jones2025',NULL,NULL,'alternative','Fitted to jones2025:KCl+NaCl','836a40625f426bbb7816',NULL,9,NULL,NULL);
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
INSERT INTO "properties" VALUES('radius_ionic','angstrom','species','Radius of the bare ion',0.1,6.0);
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
INSERT INTO "property_values" VALUES(1033,'Li+',NULL,'radius_ionic',0.69,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'0.069 nm','water',298.15,'evaluated','marcus1991','Table 1',NULL,'recommended',NULL,'5b9b2f9f1114aed881a3-0',NULL,NULL);
INSERT INTO "property_values" VALUES(1057,'K+',NULL,'radius_ionic',1.38,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'0.138 nm','water',298.15,'evaluated','marcus1991','Table 1',NULL,'recommended',NULL,'31f1d108ed1576ef4d94-0',NULL,NULL);
INSERT INTO "property_values" VALUES(3180,'Na+',NULL,'radius_ionic',0.99,NULL,NULL,NULL,NULL,NULL,NULL,0.02,NULL,'99(2) pm','water',NULL,NULL,'smith2024',NULL,NULL,'alternative','März','a2699196b71087f0ca4f',NULL,1);
INSERT INTO "property_values" VALUES(3181,'Og+2',NULL,'radius_ionic',1.5,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'150 pm','water',NULL,NULL,'smith2024',NULL,NULL,'alternative',NULL,'ef1c8f3d726ee034916c',NULL,1);
INSERT INTO "property_values" VALUES(3182,'K+',NULL,'radius_ionic',1.39,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'water',298.15,'evaluated','marcus1991','Table 1','a correction made in this database','alternative','erratum','ef704b0e5c0aa1bc3522','31f1d108ed1576ef4d94-0',5);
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
INSERT INTO "reagents" VALUES(1,'erythritol','inert','Erythritol','C4H10O4',0,NULL,NULL,'smith2024',NULL,NULL,1);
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
INSERT INTO "solvents" VALUES('water',NULL);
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
INSERT INTO "sources" VALUES('marcus1991','Marcus, Y. (1991). Thermodynamics of solvation of ions. Part 5. Gibbs free energy of hydration at 298.15 K. J. Chem. Soc. Faraday Trans. 87, 2995-2999.','10.1039/ft9918702995','{"type": "article", "author": "Marcus, Y.", "title": "Thermodynamics of solvation of ions. Part 5. Gibbs free energy of hydration at 298.15 K", "journal": "J. Chem. Soc. Faraday Trans.", "year": "1991", "volume": "87", "pages": "2995-2999"}',NULL);
INSERT INTO "sources" VALUES('crc2016','Haynes, W. M.; Lide, D. R.; Bruno, T. J. (2016). CRC Handbook of Chemistry and Physics, 97th ed. CRC Press.','10.1201/9781315380476','{"type": "book", "author": "Haynes, W. M. and Lide, D. R. and Bruno, T. J.", "title": "CRC Handbook of Chemistry and Physics, 97th ed", "publisher": "CRC Press", "year": "2016"}',NULL);
INSERT INTO "sources" VALUES('smith2024','Smith (2024)',NULL,NULL,1);
INSERT INTO "sources" VALUES('pitzer1973','Pitzer, K. S.; Mayorga, G. (1973). Thermodynamics of electrolytes. II. Activity and osmotic coefficients for strong electrolytes with one or both ions univalent. J. Phys. Chem. 77, 2300-2308.','10.1021/j100638a009','{"type": "article", "author": "Pitzer, K. S. and Mayorga, G.", "title": "Thermodynamics of electrolytes. II. Activity and osmotic coefficients for strong electrolytes with one or both ions univalent", "journal": "J. Phys. Chem.", "year": "1973", "volume": "77", "pages": "2300-2308"}',NULL);
INSERT INTO "sources" VALUES('jones2025','Jones (2025)',NULL,NULL,8);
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
INSERT INTO "species" VALUES('Li+',1,'ion','Li1 +1','lithium',NULL);
INSERT INTO "species" VALUES('Na+',1,'ion','Na1 +1','sodium',NULL);
INSERT INTO "species" VALUES('K+',1,'ion','K1 +1','potassium',NULL);
INSERT INTO "species" VALUES('Cl-',-1,'ion','Cl1 -1','chloride',NULL);
INSERT INTO "species" VALUES('Br-',-1,'ion','Br1 -1','bromide',NULL);
INSERT INTO "species" VALUES('Og+2',2,'ion','Og1 +2',NULL,1);
INSERT INTO "species" VALUES('OgCl+',1,'ion','Cl1 Og1 +1',NULL,4);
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
INSERT INTO "synonyms" VALUES(1,'bitter salt','MgSO4:7H2O','smith2024',NULL,NULL,1);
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
INSERT INTO "traits" VALUES(1,'weak_ligand','I',NULL,NULL,NULL,'smith2024',NULL,NULL,1);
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
CREATE INDEX ix_property_values_supersedes ON property_values (supersedes);
CREATE INDEX ix_property_values_import_id ON property_values (import_id);
CREATE INDEX ix_property_values_species ON property_values (species, property);
CREATE INDEX ix_property_values_electrolyte ON property_values (electrolyte);
CREATE INDEX ix_parameters_supersedes ON parameters (supersedes);
CREATE INDEX ix_parameters_import_id ON parameters (import_id);
CREATE INDEX ix_parameters_species ON parameters (species1, model);
CREATE INDEX ix_parameters_set_name ON parameters (set_name, model);
CREATE INDEX ix_constants_supersedes ON constants (supersedes);
CREATE INDEX ix_constants_import_id ON constants (import_id);
CREATE INDEX ix_constants_set_name ON constants (set_name);
CREATE INDEX ix_decisions_property_values_key ON decisions (property_values_key);
CREATE INDEX ix_decisions_parameters_key ON decisions (parameters_key);
CREATE INDEX ix_decisions_constants_key ON decisions (constants_key);
CREATE INDEX ix_decisions_measurements_key ON decisions (measurements_key);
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
CREATE VIEW sis_parameters AS
SELECT set_name, electrolyte, species1 AS cation, species2 AS anion, solvent, temperature,
    max(CASE name WHEN 'a' THEN value END) AS a,
    max(CASE name WHEN 'b_cation' THEN value END) AS b_cation,
    max(CASE name WHEN 'b_anion' THEN value END) AS b_anion,
    max(m_max) AS m_max, max(status) AS status, min(source) AS source, min(locator) AS locator
FROM parameters_rated
WHERE model = 'sis' AND electrolyte NOT NULL AND status <> 'superseded' AND name IN ('a', 'b_cation', 'b_anion')
GROUP BY set_name, electrolyte, solvent, temperature;
CREATE VIEW ions AS
SELECT name AS species, charge, common_name,
    (SELECT count(*) FROM property_values WHERE species = name) AS value_count
FROM species WHERE kind = 'ion';
CREATE VIEW radii AS
SELECT v.id, species, property, value, unit, uncertainty, coordination, spin, status, source,
    locator
FROM property_values_rated v JOIN properties ON properties.name = property
WHERE property GLOB 'radius_*';
CREATE VIEW citations AS
SELECT key, citation, doi, import_id IS NULL AS bundled FROM sources;
CREATE VIEW cache_inputs AS
SELECT cache.id AS cache_id, json_extract(link.value, '$[0]') AS input_table,
    json_extract(link.value, '$[1]') AS input_id
FROM cache, json_each(cache.inputs) link;
CREATE INDEX ix_traits_trait ON traits (trait);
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
CREATE INDEX ix_measurements_supersedes ON measurements (supersedes);
CREATE INDEX ix_measurements_import_id ON measurements (import_id);
CREATE INDEX ix_measurements_electrolyte ON measurements (electrolyte);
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
CREATE UNIQUE INDEX ix_fits_of_mixtures ON fits (set_name, model) WHERE electrolyte IS NULL;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('property_values',6827);
INSERT INTO "sqlite_sequence" VALUES('parameters',13997);
INSERT INTO "sqlite_sequence" VALUES('constants',5194);
INSERT INTO "sqlite_sequence" VALUES('imports',9);
INSERT INTO "sqlite_sequence" VALUES('decisions',8);
INSERT INTO "sqlite_sequence" VALUES('measurements',2590);
COMMIT;
