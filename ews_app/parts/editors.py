"""The controls that add a user's own series to the study, and save it."""

from ews_app.shell import studies

own_files = studies.uploader
own_series = studies.series_uploader
save = studies.save_button
